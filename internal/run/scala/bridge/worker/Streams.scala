package mousegrade

import java.io.{BufferedReader, ByteArrayOutputStream, InputStream, InputStreamReader, OutputStream, PrintStream}
import java.nio.charset.StandardCharsets.UTF_8

/** The standard streams of one case. Only those of a run keep what is printed. */
final class Streams(input: String, keep: Boolean, limit: Long) {
  private final val KeptOfInexactStop = 1024
  private[this] val kept: ByteArrayOutputStream = new ByteArrayOutputStream

  def around(body: => Unit): Unit = {
    val in = new Typed(input.getBytes(UTF_8))
    val err = new Discard
    val out = if (keep) new PrintStream(new Capped, false, UTF_8) else err
    System.setIn(in)
    System.setOut(out)
    System.setErr(err)
    Console.withIn(new BufferedReader(new InputStreamReader(in, UTF_8), 256))(Console.withOut(out)(Console.withErr(err)(body)))
  }

  def output: String = {
    val size = if (Meter.stoppedByAllocation) Math.min(kept.size, KeptOfInexactStop) else kept.size
    Fault.steady(new String(kept.toByteArray, 0, size, UTF_8))
  }

  private final class Capped extends OutputStream {
    override def write(byte: Int): Unit = write(Array[Byte](byte.toByte), 0, 1)

    override def write(bytes: Array[Byte], from: Int, count: Int): Unit = if (Meter.stopped == null) {
      val room = limit - kept.size
      kept.write(bytes, from, Math.min(count.toLong, room).toInt)
      if (count > room) Meter.stop(new Fault("output", "printed more than " + limit + " bytes"))
    }
  }
}

/** Gives a line at a time, as a terminal does, so that a new Scanner for each number works. */
private final class Typed(bytes: Array[Byte]) extends InputStream {
  private[this] var at: Int = 0

  override def read(): Int =
    if (at == bytes.length) -1
    else {
      at += 1
      bytes(at - 1) & 0xff
    }

  override def read(into: Array[Byte], from: Int, most: Int): Int = {
    var count = 0
    while (count < most && at < bytes.length && (count == 0 || bytes(at - 1) != '\n')) {
      into(from + count) = read().toByte
      count += 1
    }
    if (count == 0 && most > 0) -1 else count
  }
}

/** Drops debug prints before they are encoded, which is most of what they cost. */
private final class Discard extends PrintStream(OutputStream.nullOutputStream()) {
  private final val PrintSteps = 4

  override def print(text: String): Unit = Meter.charge(PrintSteps)
  override def print(value: Any): Unit = print(String.valueOf(value))
  override def println(): Unit = print("")
  override def println(text: String): Unit = print(text)
  override def println(value: Any): Unit = print(value)
}
