package mousegrade;

/** Why a case was ended, or gave no result. */
public record Fault(String kind, String message, String file, int line) {
    /** The kind of an exit with code 0. Each kind of case decides what that means, so it is never sent. */
    public static final String EXIT = "exit";

    public Fault(String kind, String message) {
        this(kind, message, "", 0);
    }

    public static Fault stack() {
        return new Fault("stack", "overflowed the stack: a recursion does not end, or goes too deep");
    }

    public Fault at(String file, int line) {
        return new Fault(kind, message, line > 0 ? file : "", Math.max(line, 0));
    }

    public void write(JsonWriter reply) {
        reply.open("fault", '{').text("kind", kind).text("message", message).text("file", file).number("line", line).close('}');
    }
}
