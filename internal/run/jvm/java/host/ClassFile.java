package mousegrade;

import java.io.ByteArrayInputStream;
import java.io.DataInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashSet;

/**
 * Reads a class file, as chapter 4 of the JVM specification lays it out. The JDK has no public
 * library for that before version 24. A malformed file gives an exception.
 */
final class ClassFile {
    static final int UTF8 = 1;
    static final int CLASS = 7;
    static final int STRING = 8;
    static final int METHOD = 10;
    static final int NAME_AND_TYPE = 12;
    static final int HANDLE = 15;
    static final int DYNAMIC = 17;

    /** The bytes that follow each tag of the constant pool, but for UTF8. */
    private static final int[] SIZES = {-1, -1, -1, 4, 4, 8, 8, 2, 2, 4, 4, 4, 4, -1, -1, 3, 2, 4, 4, 2, 2};

    record Member(String owner, String name, String type) {}

    /** A method's name, and the place and size of the contents of its Code attribute. */
    record Body(String name, int at, int size) {}

    final byte[] bytes;
    final int[] constants; // the place of each one's tag
    final int afterPool;
    final ArrayList<Body> bodies = new ArrayList<>();
    final ArrayList<Integer> bootstraps = new ArrayList<>(); // the place of each bootstrap method's entry

    private final String[] texts;
    private final HashSet<String> declared = new HashSet<>();

    ClassFile(byte[] bytes) throws IOException {
        this.bytes = bytes;
        constants = new int[u2(8)];
        texts = new String[constants.length];
        int at = 10;
        for (int i = 1; i < constants.length; i++) {
            constants[i] = at;
            int size = bytes[at] == UTF8 ? 2 + u2(at + 1) : SIZES[bytes[at]];
            if (size < 0) throw new IOException("unknown kind of constant");
            if (bytes[at] == UTF8) texts[i] = new DataInputStream(new ByteArrayInputStream(bytes, at + 1, size)).readUTF();
            else if (size == 8) i++; // a long or a double takes two entries
            at += 1 + size;
        }
        afterPool = at;
        int fields = at + 8 + 2 * u2(at + 6);
        readAttributes(readMembers(readMembers(fields)), "");
    }

    private int readMembers(int start) {
        int at = start + 2;
        for (int left = u2(start); left > 0; left--) {
            String name = text(u2(at + 2));
            declared.add(name + " " + text(u2(at + 4)));
            at = readAttributes(at + 6, name);
        }
        return at;
    }

    private int readAttributes(int start, String member) {
        int at = start + 2;
        for (int left = u2(start); left > 0; left--) {
            String name = text(u2(at));
            if (name.equals("Code")) bodies.add(new Body(member, at + 6, s4(at + 2)));
            if (name.equals("BootstrapMethods")) readBootstraps(at + 6);
            at += 6 + s4(at + 2);
        }
        return at;
    }

    private void readBootstraps(int start) {
        int at = start + 2;
        for (int left = u2(start); left > 0; left--) {
            bootstraps.add(at);
            at += 4 + 2 * u2(at + 2);
        }
    }

    int u1(int at) {
        return bytes[at] & 0xff;
    }

    int u2(int at) {
        return u1(at) << 8 | u1(at + 1);
    }

    int s4(int at) {
        return u2(at) << 16 | u2(at + 2);
    }

    int tag(int index) {
        return constants[index] == 0 ? 0 : u1(constants[index]);
    }

    String text(int index) {
        return texts[index];
    }

    /** The text that a class or string constant stands for. */
    String named(int index) {
        return text(u2(constants[index] + 1));
    }

    /** The field or method that a constant refers to, directly or through a handle. */
    Member member(int index) {
        int at = constants[tag(index) == HANDLE ? u2(constants[index] + 2) : index];
        int nameAndType = constants[u2(at + 3)];
        return new Member(named(u2(at + 1)), text(u2(nameAndType + 1)), text(u2(nameAndType + 3)));
    }

    String superName() {
        return named(u2(afterPool + 4));
    }

    boolean declares(String name, String type) {
        return declared.contains(name + " " + type);
    }
}
