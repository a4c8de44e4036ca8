package mousegrade

import java.io.{BufferedReader, InputStream, InputStreamReader, OutputStream, PrintStream}
import java.nio.charset.StandardCharsets.UTF_8

/** The standard streams of one case. Only those of a run keep what is printed. */
final class Streams(input: String, keep: Boolean, limit: Long) {
  private final val KeptOfInexactStop = 1024
  private[this] val kept: Capture = new Capture(limit)

  def around(body: => Unit): Unit = {
    val in = new Typed(input.getBytes(UTF_8))
    val err = new Discard
    val out = if (keep) new PrintStream(kept, false, UTF_8) else err
    System.setIn(in)
    System.setOut(out)
    System.setErr(err)
    Console.withIn(new BufferedReader(new InputStreamReader(in, UTF_8), 256))(Console.withOut(out)(Console.withErr(err)(body)))
  }

  def output: String = {
    val bytes = kept.bytes
    val size = if (Meter.stoppedByAllocation) Math.min(bytes.length, KeptOfInexactStop) else bytes.length
    Faults.steady(new String(bytes, 0, size, UTF_8))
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
