package mousegrade;

import java.lang.invoke.MethodHandle;
import java.lang.invoke.MethodHandles;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;

/**
 * The main thread of a case. Threads defines it as a hidden class, whose frames the JVM leaves out
 * of stack traces, so that a trace ends at the student's main method as it does in a new JVM.
 */
final class Start extends Thread {
    private final String main;
    private final String[] arguments;

    Start(ThreadGroup group, String main, String[] arguments) {
        super(group, "main");
        this.main = main;
        this.arguments = arguments;
    }

    @Override
    public void run() {
        try {
            find().invokeExact(arguments);
        } catch (Throwable thrown) {
            Start.<RuntimeException>rethrow(thrown);
        }
    }

    /** A new JVM has its own words for a missing main method, and newer ones accept other forms of it. */
    private MethodHandle find() {
        try {
            Method method = Class.forName(main, true, getContextClassLoader()).getMethod("main", String[].class);
            if (!Modifier.isStatic(method.getModifiers()) || method.getReturnType() != void.class) throw new NoSuchMethodException();
            method.setAccessible(true); // its class need not be public
            return MethodHandles.lookup().unreflect(method).asFixedArity();
        } catch (ReflectiveOperationException missing) {
            throw Guard.stop("has no ordinary main method");
        } catch (Error failure) {
            Guard.caught(failure);
            throw Guard.stop("failed before its main method");
        }
    }

    @SuppressWarnings("unchecked")
    private static <T extends Throwable> void rethrow(Throwable thrown) throws T {
        throw (T) thrown;
    }
}
