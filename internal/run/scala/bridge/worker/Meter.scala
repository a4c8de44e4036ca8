package mousegrade

import java.lang.management.ManagementFactory

/** Unwinds student code once its case is over. `Try` and `NonFatal` let it pass. */
object Stop extends scala.util.control.ControlThrowable

/** Bounds a case by the work that it does. Instrumented code calls the first group of methods.
  *
  * A verdict is sticky: from then on every call and every turn of a loop throws,
  * so a handler that swallows `Stop` only delays the end.
  */
object Meter {
  private final val MaxDepth = 10000
  private final val Batch = 256 // steps between looks at the allocation

  /** A caught exception takes as long as many calls do, so it is charged as many. */
  private final val CatchSteps = 120

  private[this] val threads: com.sun.management.ThreadMXBean =
    ManagementFactory.getThreadMXBean.asInstanceOf[com.sun.management.ThreadMXBean]

  private[this] var fuel: Int = 0 // steps left in this batch
  private[this] var steps: Long = 0
  private[this] var maxSteps: Long = 0
  private[this] var allocatedBefore: Long = 0
  private[this] var maxAllocation: Long = 0
  private[this] var depth: Int = 0

  // The loop that does not end is the outermost one that still turns in the second
  // half of the budget. A lower rank is further out; none is below that of the first half.
  private final val FirstHalf = -1L
  private[this] var suspectRank: Long = FirstHalf
  private[this] var suspectFile: String = ""

  private[this] var over: Boolean = false
  private[this] var verdict: Fault = null
  private[this] var outOfAllocation: Boolean = false

  /** Returns the depth of the new frame, which the frame gives back in the other calls. */
  def enter(file: String, line: Int): Int = {
    depth += 1
    if (depth > MaxDepth) stop(Fault.stack.at(file, line))
    tick(2 * depth, file, line)
    depth
  }

  def turn(frame: Int, file: String, line: Int): Unit = {
    if (depth != frame) caught(frame) // by the library, as in `breakable`
    tick(2 * frame + 1, file, line)
  }

  def leave(frame: Int): Unit = {
    if (depth != frame) caught(frame)
    depth = frame - 1
  }

  def caught(frame: Int): Unit = {
    depth = frame
    charge(CatchSteps)
  }

  def exit(code: Int, file: String, line: Int): Unit =
    stop(new Fault(if (code == 0) Fault.Exit else "error", "exited with code " + code).at(file, line))

  private def tick(level: Int, file: String, line: Int): Unit = {
    val rank = level.toLong << 32 | line
    if (rank < suspectRank) {
      suspectRank = rank
      suspectFile = file
    }
    fuel -= 1
    if (fuel <= 0) refuel()
  }

  private def refuel(): Unit = {
    if (over) stop(verdict)
    steps += Batch - fuel
    fuel = Batch
    val allocated = threads.getCurrentThreadAllocatedBytes - allocatedBefore
    if (suspectRank == FirstHalf) {
      if (steps > maxSteps / 2 || allocated > maxAllocation / 2) suspectRank = Long.MaxValue
    } else if (steps > maxSteps || allocated > maxAllocation) {
      outOfAllocation = steps <= maxSteps
      stop(new Fault("hang", "did not finish").at(suspectFile, suspectRank.toInt))
    }
  }

  def charge(count: Int): Unit = fuel -= count

  /** Ends the case. The first verdict stands. */
  def stop(fault: Fault): Nothing = {
    if (!over) verdict = fault
    over = true
    fuel = 0
    throw Stop
  }

  def start(limits: Message): Unit = {
    maxSteps = limits.number("steps")
    maxAllocation = limits.number("allocation")
    allocatedBefore = threads.getCurrentThreadAllocatedBytes
    steps = 0
    fuel = Batch
    depth = 0
    suspectRank = FirstHalf
    over = false
    verdict = null
    outOfAllocation = false
  }

  /** Why the case was stopped, or null. */
  def stopped: Fault = verdict

  /** The JVM allocates a little for itself too, so such a stop is not exact to the step. */
  def stoppedByAllocation: Boolean = outOfAllocation
}
