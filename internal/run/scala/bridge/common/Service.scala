package mousegrade

import java.io.{BufferedReader, File, FileInputStream, FileOutputStream, InputStreamReader}
import java.nio.charset.StandardCharsets.UTF_8
import java.nio.file.Files

/** A program that answers the grader's requests on the channel of docs/protocol.md. */
abstract class Service extends Runnable {
  protected def answer(request: Message, reply: JsonWriter): Unit

  /** Serves on a thread whose stack is the same on every system. */
  final def serve(): Unit = new Thread(null, this, "main", 64L << 20).start()

  final def run(): Unit = {
    val log = System.err // a case replaces it
    try converse()
    catch {
      case failure: Throwable =>
        failure.printStackTrace(log)
        Runtime.getRuntime.halt(70)
    }
    System.exit(0)
  }

  /** An empty line ends the requests too, since only a normal exit writes a class archive. */
  private def converse(): Unit = {
    val requests = new BufferedReader(new InputStreamReader(new FileInputStream(System.getenv("MOUSEGRADE_REQUESTS")), UTF_8))
    val replies = new FileOutputStream(System.getenv("MOUSEGRADE_REPLIES"))
    replies.write(new JsonWriter().number("protocol", 1).line.getBytes(UTF_8))
    var line = requests.readLine()
    while (line != null && !line.isEmpty) {
      val reply = new JsonWriter
      answer(new JsonReader(line).message(), reply)
      replies.write(reply.line.getBytes(UTF_8))
      line = requests.readLine()
    }
  }

  protected final def delete(file: File): Boolean = {
    val inside = if (file.isDirectory && !Files.isSymbolicLink(file.toPath)) file.listFiles() else null
    var i = 0
    while (inside != null && i < inside.length) {
      delete(inside(i))
      i += 1
    }
    file.delete()
  }
}
