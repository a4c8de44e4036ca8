package mousegrade;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;

/**
 * Bounds a case by the work that it does. Instrumented code calls the first group of methods.
 *
 * <p>A verdict is final: from then on every call and every turn of a loop stops the thread
 * again, so a handler that catches the first stop only delays the end.
 */
public final class Meter {
    private static final int MAX_DEPTH = 10000;
    private static final int BATCH = 256; // steps between two checks of the limits

    /** A caught exception takes as long as many calls do, so it is charged as many. */
    private static final int CATCH_STEPS = 120;

    private static ThreadMXBean threads; // null if allocation is not measured
    private static Runnable halt;

    private static int fuel; // steps left in this batch
    private static long steps;
    private static long maxSteps;
    private static long allocatedBefore;
    private static long maxAllocation;
    private static int depth;

    // The loop that does not end is the outermost one that still turns in the second
    // half of the budget. A lower rank is further out; none is below that of the first half.
    private static final long FIRST_HALF = -1;
    private static long suspectRank = FIRST_HALF;
    private static String suspectFile = "";

    private static volatile Fault verdict;
    private static Integer exitCode;
    private static boolean outOfAllocation;

    private Meter() {}

    /** Returns the depth of the new frame, which the frame gives back in the other calls. */
    public static int enter(String file, int line) {
        depth++;
        if (depth > MAX_DEPTH) throw stop(Fault.stack().at(file, line));
        tick(2 * depth, file, line);
        return depth;
    }

    public static void turn(int frame, String file, int line) {
        if (depth != frame) caught(frame); // by the library, as in Scala's breakable
        tick(2 * frame + 1, file, line);
    }

    public static void leave(int frame) {
        if (depth != frame) caught(frame);
        depth = frame - 1;
    }

    public static void caught(int frame) {
        depth = frame;
        charge(CATCH_STEPS);
    }

    /** Counts a step of code that keeps no account of its frames. */
    public static void step() {
        fuel--;
        if (fuel <= 0) refuel();
    }

    public static void charge(int count) {
        fuel -= count;
    }

    public static void exit(int code, String file, int line) {
        throw stop(new Fault(code == 0 ? Fault.EXIT : "error", "exited with code " + code).at(file, line), code);
    }

    private static void tick(int level, String file, int line) {
        long rank = (long) level << 32 | line;
        if (rank < suspectRank) {
            suspectRank = rank;
            suspectFile = file;
        }
        step();
    }

    private static void refuel() {
        if (verdict != null) throw stop(verdict);
        steps += BATCH - fuel;
        fuel = BATCH;
        long allocated = allocated() - allocatedBefore;
        if (suspectRank == FIRST_HALF) {
            if (steps > maxSteps / 2 || allocated > maxAllocation / 2) suspectRank = Long.MAX_VALUE;
        } else if (steps > maxSteps || allocated > maxAllocation) {
            outOfAllocation = steps <= maxSteps;
            throw stop(new Fault("hang", "did not finish").at(suspectFile, (int) suspectRank));
        }
    }

    private static long allocated() {
        return threads == null ? 0 : threads.getCurrentThreadAllocatedBytes();
    }

    /** Ends the case, and never returns; the result only lets a caller write "throw". The first verdict stands. */
    public static Error stop(Fault fault) {
        return stop(fault, null);
    }

    private static Error stop(Fault fault, Integer code) {
        synchronized (Meter.class) {
            if (verdict == null) {
                exitCode = code;
                verdict = fault;
            }
        }
        fuel = 0;
        halt.run();
        return new AssertionError("a stopped thread went on");
    }

    /** Says how a thread is stopped once its case is over: halt must throw, or never return. */
    public static void install(Runnable halt, boolean measureAllocation) {
        Meter.halt = halt;
        threads = measureAllocation ? threadBean() : null;
    }

    /** The public way lists every bean first, which takes a tenth of a worker's time. It is the fallback. */
    private static ThreadMXBean threadBean() {
        try {
            Object jvm = Class.forName("sun.management.ManagementFactoryHelper").getMethod("getVMManagement").invoke(null);
            return (ThreadMXBean) Class.forName("com.sun.management.internal.HotSpotThreadImpl").getConstructors()[0].newInstance(jvm);
        } catch (ReflectiveOperationException | RuntimeException unavailable) {
            return (ThreadMXBean) ManagementFactory.getThreadMXBean();
        }
    }

    public static void start(Message limits) {
        maxSteps = limits.number("steps");
        maxAllocation = limits.number("allocation");
        allocatedBefore = allocated();
        steps = 0;
        fuel = BATCH;
        depth = 0;
        suspectRank = FIRST_HALF;
        exitCode = null;
        outOfAllocation = false;
        verdict = null;
    }

    /** Why the case was stopped, or null. */
    public static Fault stopped() {
        return verdict;
    }

    /** The code of the exit that stopped the case, or null. */
    public static Integer exitCode() {
        return exitCode;
    }

    /** The JVM allocates a little for itself too, so such a stop is not exact to the step. */
    public static boolean stoppedByAllocation() {
        return outOfAllocation;
    }
}
