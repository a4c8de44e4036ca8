package mousegrade

import java.io.File
import java.lang.reflect.{Method, Proxy}
import java.nio.file.Files
import java.util.Optional
import scala.collection.mutable.ListBuffer

/** Scala 3, through its stable Java interfaces. Reflection lets Scala 2.13 alone build the bridge. */
final class Dotc(classPath: String) extends Compiler {
  private final val ErrorLevel = 2
  private val options: List[String] = List("-encoding", "UTF-8", "-nowarn", "-color:never", "-Xmixin-force-forwarders:false")

  private def api(name: String): Class[_] = Class.forName("dotty.tools.dotc.interfaces." + name)

  private def get[A](owner: String, name: String, from: AnyRef): A = api(owner).getMethod(name).invoke(from).asInstanceOf[A]

  private val process: Method = Class
    .forName("dotty.tools.dotc.Main")
    .getMethod("process", classOf[Array[String]], api("SimpleReporter"), api("CompilerCallback"))

  override def compile(files: Seq[SourceFile]): Outcome = Server.inFolder { folder =>
    val output = Files.createDirectory(new File(folder, "classes").toPath).toFile
    val paths = files.map(file => Files.writeString(new File(folder, file.name).toPath, file.text).toString)
    val arguments = List("-classpath", classPath, "-d", output.getPath) ++ options ++ paths
    val problems = errors(arguments)
    Outcome(classFiles(output), problems, problems.nonEmpty && errors("-Ystop-after:parser" :: arguments).nonEmpty)
  }

  private def errors(arguments: List[String]): List[Problem] = {
    val found = new ListBuffer[Problem]
    val reporter = Proxy.newProxyInstance(
      getClass.getClassLoader,
      Array(api("SimpleReporter")),
      (_: AnyRef, _: Method, reported: Array[AnyRef]) => {
        if (get[Int]("Diagnostic", "level", reported(0)) == ErrorLevel) found += problem(reported(0))
        null
      }
    )
    process.invoke(null, arguments.toArray, reporter, null)
    found.toList
  }

  private def problem(diagnostic: AnyRef): Problem = {
    val message = get[String]("Diagnostic", "message", diagnostic).replace("job" + File.separator, "")
    val at = get[Optional[AnyRef]]("Diagnostic", "position", diagnostic).orElse(null)
    if (at == null) Problem("", 0, 0, message)
    else {
      val file = get[String]("AbstractFile", "name", get[AnyRef]("SourcePosition", "source", at))
      Problem(file, get[Int]("SourcePosition", "line", at) + 1, get[Int]("SourcePosition", "column", at), message)
    }
  }

  private def classFiles(file: File): List[Array[Byte]] =
    if (file.isDirectory) file.listFiles().toList.flatMap(classFiles)
    else if (file.getName.endsWith(".class")) List(Files.readAllBytes(file.toPath))
    else Nil
}
