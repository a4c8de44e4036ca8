package mousegrade;

/** Defines the student's classes itself, so that they share no static state with those of another loader. */
public abstract class Loader extends ClassLoader {
    protected Loader(String name) {
        super(name, getSystemClassLoader());
    }

    /** The class file to define for a name, or null if the class is not this loader's. */
    protected abstract byte[] classFile(String name);

    /** Tells whether a class that is not this loader's may come from the JVM's own class path. */
    protected abstract boolean isShared(String name);

    @Override
    public final synchronized Class<?> loadClass(String name, boolean resolve) throws ClassNotFoundException {
        Class<?> loaded = findLoadedClass(name);
        if (loaded != null) return loaded;
        byte[] bytes = classFile(name);
        if (bytes != null) return defineClass(name, bytes, 0, bytes.length);
        if (isShared(name)) return getParent().loadClass(name);
        throw new ClassNotFoundException(name);
    }
}
