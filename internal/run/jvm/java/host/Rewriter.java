package mousegrade;

import java.io.DataOutputStream;
import java.io.IOException;
import java.util.HashMap;
import mousegrade.Library.Rule;

/** Rewrites one of the student's classes to report to Guard and, if steps are counted, to Meter. */
final class Rewriter {
    private static final String GUARD = "mousegrade/Guard";

    /** Paths that lead to the warm JVM's own streams, or to a place that no sweep covers. */
    private static final String[] OUTSIDE = {"/dev/", "/proc/", "/tmp", "/var/"};

    private final ClassFile file;
    private final ClassPath classes;
    private final boolean count;
    private final byte[] bytes;

    private final Bytes pool = new Bytes(); // the constants that are added
    private final HashMap<String, Integer> added = new HashMap<>();
    private int poolSize;

    Rewriter(ClassFile file, ClassPath classes, boolean count) {
        this.file = file;
        this.classes = classes;
        this.count = count;
        bytes = file.bytes.clone();
        poolSize = file.constants.length;
    }

    /** Throws for a class that must not be loaded warm. */
    byte[] rewrite() throws IOException {
        if (file.declares("finalize", "()V")) throw new IOException("a finalizer could run during a later case");
        for (int i = 1; i < file.constants.length; i++) {
            if (file.tag(i) == ClassFile.STRING) checkPath(file.named(i));
            if (file.tag(i) == ClassFile.METHOD && file.member(i).name().equals("<init>")) substitute(file.constants[i] + 1);
        }
        substitute(file.afterPool + 4); // the superclass

        Bytes rest = new Bytes();
        int done = file.afterPool;
        for (ClassFile.Body body : file.bodies) {
            Code code = new Code(file, bytes, body);
            guard(code, body.name().equals("hashCode"));
            if (count) meter(code);
            rest.copy(bytes, done, body.at() - 4).sized(code.write());
            done = body.at() + body.size();
        }
        rest.copy(bytes, done, bytes.length);
        return new Bytes().copy(bytes, 0, 8).u2(poolSize).copy(bytes, 10, file.afterPool).add(pool).add(rest).toByteArray();
    }

    private static void checkPath(String text) throws IOException {
        for (String prefix : OUTSIDE) {
            if (text.startsWith(prefix)) throw new IOException("it names " + text);
        }
    }

    /** If the constant that is referred to at this place is the class of a hash table, puts the checked one there. */
    private void substitute(int at) throws IOException {
        String name = file.named(file.u2(at));
        if (name.equals("java/util/HashMap") || name.equals("java/util/HashSet")) {
            int index = constant(ClassFile.CLASS, text(name.replace("java/util/", "mousegrade/Checked$")), 0);
            bytes[at] = (byte) (index >> 8);
            bytes[at + 1] = (byte) index;
        }
    }

    private void guard(Code code, boolean mayHash) throws IOException {
        for (int i = 0; i < code.handlers(); i++) {
            String caught = code.handler(i, 3) == 0 ? "" : file.named(code.handler(i, 3));
            if (caught.startsWith("java/lang/") && (caught.endsWith("Error") || caught.endsWith("Throwable"))) {
                call(code.before(code.handler(i, 2)).u1(Code.DUP), GUARD, "caught", "(Ljava/lang/Throwable;)V");
            }
        }
        for (int pc = 0; pc < code.length; pc = code.next(pc)) {
            int opcode = code.opcode(pc);
            int operand = code.operand(pc);
            if (opcode == Code.NEW) substitute(operand);
            else if (opcode == Code.LDC) guardConstant(code, pc, file.u1(operand));
            else if (opcode == Code.LDC_W) guardConstant(code, pc, file.u2(operand));
            else if (opcode == Code.INVOKEDYNAMIC) guardBootstrap(code, pc, file.u2(operand));
            else if (opcode >= Code.GETSTATIC && opcode <= Code.INVOKEINTERFACE) guardUse(code, pc, file.member(file.u2(operand)), mayHash);
        }
    }

    private void guardUse(Code code, int pc, ClassFile.Member member, boolean mayHash) throws IOException {
        Rule rule = classes.rule(member);
        if (rule == Rule.EXIT) call(code.before(pc).u1(Code.DUP), GUARD, "exit", "(I)V");
        else if (rule == Rule.FILES) call(code.before(pc), GUARD, "files", "()V");
        else if (rule == Rule.JOIN) call(code.before(code.next(pc)), GUARD, "resumed", "()V");
        else if (rule == Rule.HASH && !mayHash) call(code.before(pc).u1(Code.DUP), GUARD, "hashed", "(Ljava/lang/Object;)V");
        else if (rule == Rule.DOUBT || rule == Rule.HASHES && !mayHash) doubt(code, pc, member.owner() + "." + member.name());
    }

    private void guardBootstrap(Code code, int pc, int index) throws IOException {
        int entry = file.bootstraps.get(file.u2(file.constants[index] + 1));
        guardConstant(code, pc, file.u2(entry));
        for (int i = 0; i < file.u2(entry + 2); i++) guardConstant(code, pc, file.u2(entry + 4 + 2 * i));
    }

    /** A call through a handle, as in System::exit, has no place for a guard, so it must need none. */
    private void guardConstant(Code code, int pc, int index) throws IOException {
        if (file.tag(index) == ClassFile.DYNAMIC) doubt(code, pc, "a computed constant");
        if (file.tag(index) != ClassFile.HANDLE) return;
        ClassFile.Member member = file.member(index);
        if (classes.rule(member) != Rule.ALLOW) doubt(code, pc, member.owner() + "." + member.name());
    }

    private void doubt(Code code, int pc, String what) throws IOException {
        Bytes before = code.before(pc).u1(Code.LDC_W).u2(constant(ClassFile.STRING, text(what), 0));
        call(before, GUARD, "doubt", "(Ljava/lang/String;)V");
    }

    /** A step is counted at the start of a method and at the head of a loop. */
    private void meter(Code code) throws IOException {
        boolean[] counts = new boolean[code.length];
        counts[0] = true;
        for (int pc = 0; pc < code.length; pc = code.next(pc)) {
            int target = code.target(pc);
            if (target >= 0 && target <= pc) counts[target] = true;
        }
        for (int pc = 0; pc < code.length; pc++) {
            if (counts[pc]) call(code.before(pc), "mousegrade/Meter", "step", "()V");
        }
    }

    private void call(Bytes code, String owner, String name, String type) throws IOException {
        int nameAndType = constant(ClassFile.NAME_AND_TYPE, text(name), text(type));
        code.u1(Code.INVOKESTATIC).u2(constant(ClassFile.METHOD, constant(ClassFile.CLASS, text(owner), 0), nameAndType));
    }

    /** The index of a constant that refers to one other, or to two if second is not 0. */
    private int constant(int tag, int first, int second) {
        String key = tag + " " + first + " " + second;
        if (!added.containsKey(key)) {
            pool.u1(tag).u2(first);
            if (second != 0) pool.u2(second);
            added.put(key, poolSize++);
        }
        return added.get(key);
    }

    private int text(String text) throws IOException {
        String key = ClassFile.UTF8 + " " + text;
        if (!added.containsKey(key)) {
            new DataOutputStream(pool.u1(ClassFile.UTF8)).writeUTF(text);
            added.put(key, poolSize++);
        }
        return added.get(key);
    }
}
