package mousegrade

import java.io.File
import java.lang.management.{ManagementFactory, MemoryType}
import java.nio.file.Files
import scala.jdk.CollectionConverters._

final case class SourceFile(name: String, text: String)

final case class Problem(file: String, line: Int, column: Int, message: String)

/** The class files, or else the errors. `syntax` means that the compiler could not even parse. */
final case class Outcome(classes: Seq[Array[Byte]], problems: Seq[Problem], syntax: Boolean)

/** Compiles with a new symbol table each time, so that no submission sees another. */
trait Compiler {
  def compile(files: Seq[SourceFile]): Outcome

  /** Does the part of the next compile that needs no source. */
  def getReady(): Unit = ()
}

/** Keeps a compiler warm. Its arguments are the major version of Scala and the students' class path. */
object Server extends Service {
  private final val MaxProblems = 20
  private var compiler: Compiler = _

  def main(arguments: Array[String]): Unit = {
    compiler = if (arguments(0) == "2") new Scalac(arguments(1)) else new Dotc(arguments(1))
    serve()
  }

  override protected def answer(request: Message, reply: JsonWriter): Unit = {
    val files = request.list("files").asScala.map(file => SourceFile(file.text("name"), file.text("text"))).toList
    try {
      val outcome = compiler.compile(files)
      if (outcome.problems.isEmpty) {
        val bundle = Instrumenter.instrument(new Linker(outcome.classes, request.text("stage")).link())
        reply.bytes("bundle", Bundle.write(bundle))
      }
      if (request.text("then") == "get ready") {
        compiler.getReady()
        System.gc() // now, and not in the middle of a compile that somebody waits for
      }
      reply.flag("syntax", outcome.syntax).open("problems", '[')
      for (p <- outcome.problems.take(MaxProblems))
        reply.open(null, '{').text("file", p.file).number("line", p.line).number("column", p.column).text("message", p.message).close('}')
      reply.close(']').flag("restart", grown)
    } catch {
      case failure: Throwable => reply.text("crash", failure.toString.take(500)).flag("restart", true)
    }
  }

  /** Whether the last collection left so much that a later compile could run out of room. */
  private def grown: Boolean = {
    val pools = ManagementFactory.getMemoryPoolMXBeans.asScala.filter(_.getType == MemoryType.HEAP)
    pools.flatMap(pool => Option(pool.getCollectionUsage)).map(_.getUsed).sum > Runtime.getRuntime.maxMemory / 2
  }

  /** Gives `body` a folder that is gone before the next request. */
  def inFolder[A](body: File => A): A = {
    val folder = Files.createDirectory(new File("job").toPath).toFile
    try body(folder)
    finally Service.delete(folder)
  }
}
