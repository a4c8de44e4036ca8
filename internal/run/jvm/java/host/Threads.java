package mousegrade;

import java.io.IOException;
import java.io.InputStream;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Constructor;
import java.util.ArrayList;
import java.util.Collections;
import java.util.IdentityHashMap;
import java.util.Set;
import java.util.concurrent.locks.LockSupport;

/**
 * Runs the threads of a case. A thread that exits or is stopped is abandoned: it sleeps for ever,
 * since unwinding it would run finally blocks that a real exit does not run.
 */
final class Threads implements Runnable {
    private static final int MAX_ABANDONED = 128;
    private static final int PATIENCE = 50; // milliseconds for the other threads to come to rest

    private static final Set<Thread> abandoned = Collections.synchronizedSet(Collections.newSetFromMap(new IdentityHashMap<>()));
    private static final ThreadGroup group = new Group();
    private static final Constructor<?> start = hiddenStart();

    private static volatile Thread host;
    private static volatile Thread main;
    private static volatile boolean mainFailed;

    private static Constructor<?> hiddenStart() {
        try (InputStream file = Threads.class.getResourceAsStream("Start.class")) {
            return MethodHandles.lookup().defineHiddenClass(file.readAllBytes(), true).lookupClass().getDeclaredConstructors()[0];
        } catch (IOException | IllegalAccessException failure) {
            throw new IllegalStateException(failure);
        }
    }

    /** Runs a program until it is stopped or only daemon threads are left, and tells whether its main method threw. */
    static boolean run(ClassLoader loader, String mainClass, String[] arguments) throws ReflectiveOperationException {
        host = Thread.currentThread();
        mainFailed = false;
        main = (Thread) start.newInstance(group, mainClass, arguments);
        main.setContextClassLoader(loader);
        main.start();
        for (Thread next = main; next != null && Meter.stopped() == null; next = firstNonDaemon()) {
            try {
                next.join();
            } catch (InterruptedException stopped) {
                // The condition of the loop sees the verdict.
            }
        }
        return mainFailed;
    }

    private static Thread firstNonDaemon() {
        for (Thread thread : live()) {
            if (!thread.isDaemon()) return thread;
        }
        return null;
    }

    private static ArrayList<Thread> live() {
        Thread[] all;
        int count;
        do {
            all = new Thread[2 * group.activeCount() + 16];
            count = group.enumerate(all);
        } while (count == all.length);
        ArrayList<Thread> live = new ArrayList<>();
        for (int i = 0; i < count; i++) {
            if (!abandoned.contains(all[i])) live.add(all[i]);
        }
        return live;
    }

    /**
     * Abandons the threads that are left, and reports false if one is still at work. The only wait
     * that a case may use is a join, and a thread that wakes from one calls resumed.
     */
    static boolean abandonAll() {
        for (int waited = 0; waited < PATIENCE; waited++) {
            Thread.interrupted();
            ArrayList<Thread> left = live();
            if (left.isEmpty()) return true;
            if (areWaiting(left)) {
                abandoned.addAll(left);
                return areWaiting(left) && live().isEmpty();
            }
            LockSupport.parkNanos(1_000_000);
        }
        return false;
    }

    private static boolean areWaiting(ArrayList<Thread> threads) {
        for (Thread thread : threads) {
            if (thread.getState() != Thread.State.WAITING) return false;
        }
        return true;
    }

    static boolean areTooMany() {
        return abandoned.size() >= MAX_ABANDONED;
    }

    static void resumed() {
        if (abandoned.contains(Thread.currentThread())) sleepForEver();
    }

    /** The meter calls this on a thread whose case is over. */
    @Override
    public void run() {
        host.interrupt();
        abandoned.add(Thread.currentThread());
        sleepForEver();
    }

    private static void sleepForEver() {
        while (true) {
            LockSupport.park();
            Thread.interrupted();
        }
    }

    /** It has the name of a new JVM's group, and prints an uncaught exception with the JVM's own code. */
    private static final class Group extends ThreadGroup {
        Group() {
            super("main");
        }

        @Override
        public void uncaughtException(Thread thread, Throwable thrown) {
            Guard.caught(thrown);
            if (thread == main) mainFailed = true;
            try {
                super.uncaughtException(thread, thrown);
            } catch (Throwable another) {
                Guard.caught(another);
                throw Guard.stop("threw an exception that cannot be printed");
            }
        }
    }
}
