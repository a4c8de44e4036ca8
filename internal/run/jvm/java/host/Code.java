package mousegrade;

/** The code of one method, into which instructions can be put. Jumps and tables are moved to match. */
final class Code {
    static final int DUP = 89;
    static final int LDC = 18;
    static final int LDC_W = 19;
    static final int GETSTATIC = 178;
    static final int INVOKESTATIC = 184;
    static final int INVOKEINTERFACE = 185;
    static final int INVOKEDYNAMIC = 186;
    static final int NEW = 187;

    private static final int IINC = 132;
    private static final int TABLESWITCH = 170;
    private static final int LOOKUPSWITCH = 171;
    private static final int WIDE = 196;

    /** The length of each instruction by its opcode, in rows of 16. It is 0 where it varies. */
    private static final String LENGTHS =
        "1111111111111111" + "2323322222111111" + "1111111111111111" + "1111112222211111"
        + "1111111111111111" + "1111111111111111" + "1111111111111111" + "1111111111111111"
        + "1111311111111111" + "1111111113333333" + "3333333332001111" + "1133333335532311"
        + "3311043355";

    final int length;

    private final ClassFile file;
    private final byte[] bytes; // the class file, in which operands may have been changed
    private final int header;
    private final int start;
    private final Bytes[] inserted;
    private final int[] moved; // the new place of what is inserted before each instruction

    Code(ClassFile file, byte[] bytes, ClassFile.Body body) {
        this.file = file;
        this.bytes = bytes;
        header = body.at();
        start = header + 8;
        length = file.s4(header + 4);
        if (length > 0xffff) throw new IllegalArgumentException("the method is too long");
        inserted = new Bytes[length];
        moved = new int[length + 1];
    }

    int opcode(int pc) {
        return file.u1(start + pc);
    }

    /** The place in the class file of an instruction's first operand. */
    int operand(int pc) {
        return start + pc + 1;
    }

    int next(int pc) {
        int opcode = opcode(pc);
        if (opcode == WIDE) return pc + (opcode(pc + 1) == IINC ? 6 : 4);
        if (!isSwitch(pc)) return pc + LENGTHS.charAt(opcode) - '0';
        int table = aligned(pc);
        int second = file.s4(start + table + 4);
        int end = opcode == LOOKUPSWITCH ? table + 8 + 8 * second : table + 16 + 4 * (file.s4(start + table + 8) - second);
        if (end <= pc) throw new IllegalArgumentException("a switch is malformed");
        return end;
    }

    private boolean isSwitch(int pc) {
        return opcode(pc) == TABLESWITCH || opcode(pc) == LOOKUPSWITCH;
    }

    private static int aligned(int pc) {
        return (pc + 4) & ~3;
    }

    private boolean isShortJump(int pc) {
        int opcode = opcode(pc);
        return opcode >= 153 && opcode <= 168 || opcode == 198 || opcode == 199;
    }

    private boolean isLongJump(int pc) {
        return opcode(pc) == 200 || opcode(pc) == 201;
    }

    /** Where a jump leads, or -1 for any other instruction. */
    int target(int pc) {
        if (isShortJump(pc)) return pc + (short) file.u2(operand(pc));
        return isLongJump(pc) ? pc + file.s4(operand(pc)) : -1;
    }

    int handlers() {
        return file.u2(start + length);
    }

    /** A field of an exception handler: 0 and 1 are its range, 2 its place, and 3 the class that it catches. */
    int handler(int index, int field) {
        return file.u2(start + length + 2 + 8 * index + 2 * field);
    }

    /** Where to add instructions that run before the one at pc. They may use one slot of the stack, and must not jump. */
    Bytes before(int pc) {
        if (inserted[pc] == null) inserted[pc] = new Bytes();
        return inserted[pc];
    }

    private int movedInstruction(int pc) {
        return moved[pc] + (inserted[pc] == null ? 0 : inserted[pc].size());
    }

    /** Gives the new contents of the Code attribute. */
    Bytes write() {
        for (int pc = 0; pc < length; pc = next(pc)) {
            int at = movedInstruction(pc);
            moved[next(pc)] = isSwitch(pc) ? aligned(at) + next(pc) - aligned(pc) : at + next(pc) - pc;
        }
        Bytes out = new Bytes().u2(file.u2(header) + 1).u2(file.u2(header + 2)).u2(0).u2(moved[length]);
        for (int pc = 0; pc < length; pc = next(pc)) {
            if (inserted[pc] != null) out.add(inserted[pc]);
            writeInstruction(pc, out);
        }
        out.u2(handlers());
        for (int i = 0; i < handlers(); i++) {
            out.u2(moved[handler(i, 0)]).u2(moved[handler(i, 1)]).u2(moved[handler(i, 2)]).u2(handler(i, 3));
        }
        writeTables(start + length + 2 + 8 * handlers(), out);
        return out;
    }

    private void writeInstruction(int pc, Bytes out) {
        int at = movedInstruction(pc);
        out.u1(opcode(pc));
        if (isShortJump(pc)) {
            int distance = moved[target(pc)] - at;
            if (distance != (short) distance) throw new IllegalArgumentException("a jump has grown too long");
            out.u2(distance & 0xffff);
        } else if (isLongJump(pc)) {
            out.s4(moved[target(pc)] - at);
        } else if (isSwitch(pc)) {
            for (int pad = at + 1; pad < aligned(at); pad++) out.u1(0);
            for (int i = 0; aligned(pc) + 4 * i < next(pc); i++) {
                int word = file.s4(start + aligned(pc) + 4 * i);
                boolean isJump = i == 0 || i >= 3 && (opcode(pc) == TABLESWITCH || i % 2 == 1);
                out.s4(isJump ? moved[pc + word] - at : word);
            }
        } else {
            out.copy(bytes, operand(pc), start + next(pc));
        }
    }

    /** Keeps the tables that the verifier, stack traces and the messages of exceptions use. */
    private void writeTables(int from, Bytes out) {
        Bytes tables = new Bytes();
        int kept = 0;
        int at = from + 2;
        for (int left = file.u2(from); left > 0; left--) {
            Bytes table = switch (file.text(file.u2(at))) {
                case "LineNumberTable" -> lines(at + 6);
                case "LocalVariableTable" -> variables(at + 6);
                case "StackMapTable" -> frames(at + 6);
                default -> null;
            };
            if (table != null) {
                tables.u2(file.u2(at)).sized(table);
                kept++;
            }
            at += 6 + file.s4(at + 2);
        }
        out.u2(kept).add(tables);
    }

    private Bytes lines(int from) {
        Bytes out = new Bytes().u2(file.u2(from));
        for (int at = from + 2; at < from + 2 + 4 * file.u2(from); at += 4) {
            out.u2(moved[file.u2(at)]).u2(file.u2(at + 2));
        }
        return out;
    }

    private Bytes variables(int from) {
        Bytes out = new Bytes().u2(file.u2(from));
        for (int at = from + 2; at < from + 2 + 10 * file.u2(from); at += 10) {
            int first = file.u2(at);
            out.u2(moved[first]).u2(moved[first + file.u2(at + 2)] - moved[first]).copy(bytes, at + 4, at + 10);
        }
        return out;
    }

    /** Writes each frame in the form that has two bytes for its distance from the last. */
    private Bytes frames(int from) {
        final int oneItem = 247;
        final int same = 251;
        final int full = 255;
        Bytes out = new Bytes().u2(file.u2(from));
        int at = from + 2;
        int pc = -1;
        for (int left = file.u2(from); left > 0; left--) {
            int kind = file.u1(at);
            boolean isShort = kind < 128;
            int last = pc < 0 ? -1 : moved[pc];
            pc += 1 + (isShort ? kind % 64 : file.u2(at + 1));
            at += isShort ? 1 : 3;
            if (isShort) kind = kind < 64 ? same : oneItem;
            out.u1(kind).u2(moved[pc] - last - 1);
            if (kind == full) {
                for (int list = 0; list < 2; list++) {
                    out.u2(file.u2(at));
                    at = types(at + 2, file.u2(at), out);
                }
            } else {
                at = types(at, kind == oneItem ? 1 : kind - same, out);
            }
        }
        return out;
    }

    private int types(int from, int count, Bytes out) {
        final int object = 7;
        final int uninitialized = 8; // names the instruction that made the object
        int at = from;
        for (int left = count; left > 0; left--) {
            int tag = file.u1(at);
            out.u1(tag);
            if (tag == object) out.u2(file.u2(at + 1));
            if (tag == uninitialized) out.u2(movedInstruction(file.u2(at + 1)));
            at += tag < object ? 1 : 3;
        }
        return at;
    }
}
