package mousegrade;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;

/** What rewritten code calls. It gives a case up at the first sign that a new JVM could act differently. */
public final class Guard {
    static final String HASH_ORDER = "depends on an identity hash";

    /** Set once an error may have struck inside the JDK and left its state half changed. */
    static volatile boolean damaged;

    static volatile boolean usedFiles;

    /** The keys of maps that were nearly empty when a view of them was taken. */
    private static final List<Set<?>> views = Collections.synchronizedList(new ArrayList<>());

    private Guard() {}

    static void begin() {
        usedFiles = false;
        views.clear();
    }

    static Error stop(String reason) {
        return Meter.stop(new Fault("doubt", reason));
    }

    public static void doubt(String member) {
        throw stop("uses " + member);
    }

    public static void exit(int code) {
        Meter.exit(code, "", 0);
    }

    public static void files() {
        usedFiles = true;
    }

    public static void resumed() {
        Threads.resumed();
    }

    /** Where the stack or the heap runs out depends on earlier cases, and the text of a linkage error names the loader. */
    public static void caught(Throwable thrown) {
        if (thrown instanceof VirtualMachineError || thrown instanceof LinkageError) {
            if (!(thrown instanceof ExceptionInInitializerError)) damaged = true;
            throw stop("met with " + thrown.getClass().getName());
        }
    }

    public static void hashed(Object value) {
        if (!hasFixedHash(value)) throw stop(HASH_ORDER);
    }

    /** A new JVM deals out the same identity hashes in most runs, and a warm one deals out others. */
    private static boolean hasFixedHash(Object value) {
        return value == null || value instanceof String || value instanceof Character || value instanceof Boolean
            || value instanceof Integer || value instanceof Long || value instanceof Double;
    }

    private static boolean haveFixedOrder(Iterable<?> keys, int count) {
        if (count < 2) return true;
        for (Object key : keys) {
            if (!hasFixedHash(key)) return false;
        }
        return true;
    }

    /** Called before a case goes through a hash table in its order. */
    static void ordered(Iterable<?> keys, int count) {
        if (!haveFixedOrder(keys, count)) throw stop(HASH_ORDER);
    }

    static void checkAtEnd(Set<?> keys) {
        views.add(keys);
    }

    static boolean orderIsFixed() {
        for (Set<?> keys : views) {
            if (!haveFixedOrder(keys, keys.size())) return false;
        }
        return true;
    }
}
