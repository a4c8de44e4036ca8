package mousegrade

import scala.reflect.internal.Flags
import scala.reflect.internal.util.{BatchSourceFile, Position}
import scala.reflect.io.{AbstractFile, VirtualDirectory}
import scala.tools.nsc.reporters.StoreReporter
import scala.tools.nsc.{Global, Settings}
import scala.util.Try

/** Scala 2.13, from memory to memory.
  *
  * Reading the library's symbols takes most of a small compile, so a session keeps them
  * for the next one and forgets the student's. Only a new session may reject a program.
  */
final class Scalac(classPath: String) extends Compiler {
  private final val MaxRuns = 200 // bounds what a session keeps of its earlier runs
  private var session: Session = new Session

  override def compile(files: Seq[SourceFile]): Outcome = {
    getReady()
    val isNew = session.runs == 0
    val outcome = if (isNew) Some(session.compile(files)) else Try(session.compile(files)).toOption.filter(_.problems.isEmpty)
    outcome.getOrElse(compile(files))
  }

  override def getReady(): Unit = if (session.spent || session.runs >= MaxRuns) {
    // The index of a jar lasts while some compiler has it open, so the old one is closed second.
    val old = session
    session = new Session
    old.global.close()
  }

  private final class Session {
    var runs: Int = 0

    /** Set once the symbol table may hold something of a student's. */
    var spent: Boolean = false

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
    private var run: global.Run = new global.Run
    // Each run would otherwise derive all the specialized tuples, which code that is not specialized never names.
    global.definitions.TupleClass.seq.take(2).flatMap(_.info.typeParams).foreach(_.resetFlag(Flags.SPECIALIZED))

    def compile(files: Seq[SourceFile]): Outcome = {
      if (runs > 0) startAgain()
      runs += 1
      spent = true
      run.compileSources(files.map(file => new BatchSourceFile(file.name, file.text)).toList)
      val problems = reporter.infos.toList.filter(_.severity == reporter.ERROR).map(info => problem(info.pos, info.msg))
      spent = problems.nonEmpty || files.exists(mayHavePackage)
      Outcome(classFiles(output), problems, problems.nonEmpty && global.globalPhase.id <= run.namerPhase.id)
    }

    /** Students' definitions lie in the empty package, beside the course classes, so all of that is read anew. */
    private def startAgain(): Unit = {
      spent = true
      reporter.reset()
      output.clear()
      run = new global.Run
      val empty = global.rootMirror.EmptyPackageClass
      val members = empty.info.decls
      members.toList.foreach(members.unlink)
      empty.setInfo(new global.loaders.PackageLoader("", global.classPath))
    }
  }

  /** The grader blanks package clauses. This does not rely on its having found them all. */
  private def mayHavePackage(file: SourceFile): Boolean = file.text.contains("package") || file.text.contains("\\u")

  private def problem(at: Position, message: String): Problem =
    if (at.isDefined) Problem(at.source.file.name, at.line, at.point - at.source.lineToOffset(at.line - 1), message)
    else Problem("", 0, 0, message)

  private def classFiles(file: AbstractFile): List[Array[Byte]] =
    if (file.isDirectory) file.iterator.toList.flatMap(classFiles) else List(file.toByteArray)
}
