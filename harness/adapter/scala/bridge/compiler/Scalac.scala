package mousegrade

import scala.reflect.internal.util.{BatchSourceFile, Position}
import scala.reflect.io.{AbstractFile, VirtualDirectory}
import scala.tools.nsc.reporters.StoreReporter
import scala.tools.nsc.{Global, Settings}

/** Scala 2.13, from memory to memory. */
final class Scalac(classPath: String) extends Compiler {
  // The index of a jar lasts while some compiler has it open, so each is closed one turn late.
  private var previous: Option[Global] = None

  override def compile(files: Seq[SourceFile]): Outcome = {
    val output = new VirtualDirectory("classes", None)
    val settings = new Settings
    settings.classpath.value = classPath
    settings.outputDirs.setSingleOutput(output)
    settings.nowarn.value = true
    // These skip work that changes no behaviour: warnings, and code that only saves time.
    settings.XnoPatmatAnalysis.value = true
    settings.nospecialization.value = true
    settings.XmixinForceForwarders.value = "false"
    val reporter = new StoreReporter(settings)
    val global = new Global(settings, reporter)
    try {
      val run = new global.Run
      run.compileSources(files.map(file => new BatchSourceFile(file.name, file.text)).toList)
      val problems = reporter.infos.toList.filter(_.severity == reporter.ERROR).map(info => problem(info.pos, info.msg))
      Outcome(classFiles(output), problems, problems.nonEmpty && global.globalPhase.id <= run.namerPhase.id)
    } finally {
      previous.foreach(_.close())
      previous = Some(global)
    }
  }

  private def problem(at: Position, message: String): Problem =
    if (at.isDefined) Problem(at.source.file.name, at.line, at.point - at.source.lineToOffset(at.line - 1), message)
    else Problem("", 0, 0, message)

  private def classFiles(file: AbstractFile): List[Array[Byte]] =
    if (file.isDirectory) file.iterator.toList.flatMap(classFiles) else List(file.toByteArray)
}
