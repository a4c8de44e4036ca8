package mousegrade;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;

/** Reads the submission's classes as the JVM's own loader would find them, and rewrites each one once. */
final class ClassPath {
    private final Library library = new Library();
    private final boolean count;
    private final HashMap<String, ClassFile> parsed = new HashMap<>();
    private final HashMap<String, byte[]> rewritten = new HashMap<>();

    ClassPath(boolean count) throws IOException {
        this.count = count;
    }

    /** The loader has no name, since stack traces show none for the classes of an application. */
    Loader newLoader() {
        return new Loader(null) {
            @Override
            protected byte[] classFile(String name) {
                if (isShared(name)) return null;
                byte[] bytes = rewrite(name.replace('.', '/'));
                if (bytes == null) throw Guard.stop("has a class that cannot be loaded warm: " + name);
                return bytes;
            }

            @Override
            protected boolean isShared(String name) {
                return name.startsWith("mousegrade.") || Library.holds(name.replace('.', '/'));
            }
        };
    }

    /** Returns null for a class that is missing, malformed or refused. */
    private synchronized byte[] rewrite(String name) {
        if (!rewritten.containsKey(name)) {
            try {
                rewritten.put(name, new Rewriter(find(name), this, count).rewrite());
            } catch (IOException | RuntimeException refused) {
                rewritten.put(name, null);
            }
        }
        return rewritten.get(name);
    }

    private ClassFile find(String name) throws IOException {
        ClassFile found = parsed.get(name);
        if (found != null) return found;
        try (InputStream in = ClassLoader.getSystemResourceAsStream(name + ".class")) {
            if (in == null || name.startsWith("mousegrade/")) throw new IOException("there is no class " + name);
            found = new ClassFile(in.readAllBytes());
        }
        parsed.put(name, found);
        return found;
    }

    /** Says what to do about the use of a field or method, which one of the student's classes may inherit from the JDK. */
    Library.Rule rule(ClassFile.Member member) {
        if (member.name().equals("hashCode") && member.type().equals("()I")) return Library.Rule.HASH;
        String owner = member.owner();
        if (owner.startsWith("[")) return Library.Rule.ALLOW;
        try {
            // The bound ends a cycle of superclasses.
            for (int depth = 0; depth < 100 && !Library.holds(owner); depth++) {
                ClassFile file = find(owner);
                if (file.declares(member.name(), member.type())) return Library.Rule.ALLOW;
                owner = file.superName();
            }
        } catch (IOException | RuntimeException missing) {
            return Library.Rule.DOUBT;
        }
        return library.rule(owner, member.name());
    }
}
