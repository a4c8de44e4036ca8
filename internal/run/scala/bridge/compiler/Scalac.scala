package mousegrade

import scala.reflect.internal.util.{BatchSourceFile, Position}
import scala.reflect.io.{AbstractFile, VirtualDirectory}
import scala.tools.nsc.reporters.StoreReporter
import scala.tools.nsc.{Global, Settings}

/** Scala 2.13, from memory to memory. */
final class Scalac(classPath: String) extends Compiler {
  private var used: Option[Session] = None
  private var ready: Option[Session] = None

  override def compile(files: Seq[SourceFile]): Outcome = {
    getReady()
    used = ready
    ready = None
    used.get.compile(files)
  }

  override def getReady(): Unit = if (ready.isEmpty) {
    ready = Some(new Session)
    // The index of a jar lasts while some compiler has it open, so the old one is closed second.
    used.foreach(_.global.close())
    used = None
  }

  /** A compiler that is used once. */
  private final class Session {
    private val output: VirtualDirectory = new VirtualDirectory("classes", None)
    private val settings: Settings = new Settings
    settings.classpath.value = classPath
    settings.outputDirs.setSingleOutput(output)
    settings.nowarn.value = true
    // These skip work that changes no behaviour: warnings, and code that only saves time.
    settings.XnoPatmatAnalysis.value = true
    settings.nospecialization.value = true
    settings.XmixinForceForwarders.value = "false"
    private val reporter: StoreReporter = new StoreReporter(settings)
    val global: Global = new Global(settings, reporter)
    private val run: global.Run = new global.Run

    def compile(files: Seq[SourceFile]): Outcome = {
      run.compileSources(files.map(file => new BatchSourceFile(file.name, file.text)).toList)
      val problems = reporter.infos.toList.filter(_.severity == reporter.ERROR).map(info => problem(info.pos, info.msg))
      Outcome(classFiles(output), problems, problems.nonEmpty && global.globalPhase.id <= run.namerPhase.id)
    }
  }

  private def problem(at: Position, message: String): Problem =
    if (at.isDefined) Problem(at.source.file.name, at.line, at.point - at.source.lineToOffset(at.line - 1), message)
    else Problem("", 0, 0, message)

  private def classFiles(file: AbstractFile): List[Array[Byte]] =
    if (file.isDirectory) file.iterator.toList.flatMap(classFiles) else List(file.toByteArray)
}
