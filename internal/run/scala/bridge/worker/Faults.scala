package mousegrade

import java.lang.reflect.InvocationTargetException

/** Unwinds student code once its case is over. `Try` and `NonFatal` let it pass. */
object Stop extends scala.util.control.ControlThrowable

/** Says in the student's terms what went wrong. */
object Faults {
  private final val MaxMessage = 2000

  /** Ends the case because the student's code does not fit the course's interface. */
  def misfit(problem: String, wanted: String): Nothing =
    throw Meter.stop(new Fault("crash", problem + "; the grader needs " + wanted))

  def of(thrown: Throwable, classes: Classes): Fault = thrown match {
    case wrapper: InvocationTargetException if wrapper.getCause != null => of(wrapper.getCause, classes)
    // Where the JVM ran out depends on its compiler and collector, so these name no line.
    case _: StackOverflowError => Fault.stack
    case _: OutOfMemoryError   => new Fault("memory", "used too much memory")
    case _: IncompatibleClassChangeError | _: NoClassDefFoundError | _: VerifyError =>
      val rule = "; a stage can rely only on the constructor of another, and on its iterator, parse or run"
      // A parser may ask its lexer for a line number only to word its own error.
      val kind = if (thrown.isInstanceOf[NoSuchMethodError]) "error" else "crash"
      place(new Fault(kind, "does not fit the other stages: " + describe(thrown) + rule), thrown, classes)
    case _ => place(new Fault("error", describe(thrown)), thrown, classes)
  }

  private def place(fault: Fault, thrown: Throwable, classes: Classes): Fault = {
    val trace = thrown.getStackTrace
    var i = 0
    while (i < trace.length && !(trace(i).getLineNumber > 0 && classes.isOwn(trace(i).getClassName))) i += 1
    if (i < trace.length) fault.at(trace(i).getFileName, trace(i).getLineNumber) else fault
  }

  private def describe(thrown: Throwable): String = {
    // This may be the student's own method.
    var text = try String.valueOf(thrown.toString) catch { case _: Throwable => thrown.getClass.getName }
    if (text.length > MaxMessage) text = text.substring(0, MaxMessage)
    if (thrown.isInstanceOf[ClassCastException]) text = text.replaceFirst(" \\(\\S+ (is|and \\S+ are) in .*", "")
    steady(text)
  }

  /** Removes what differs between runs: the scratch folder, and the addresses of lambdas. */
  def steady(text: String): String = {
    val short = text.replace(System.getProperty("user.dir"), ".")
    if (short.contains("$$Lambda")) short.replaceAll("(\\$\\$Lambda)(\\$\\d+)?/0x\\p{XDigit}+", "$1") else short
  }
}
