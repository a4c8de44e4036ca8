package mousegrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.PrintStream;
import java.nio.file.Files;

/** A program that answers the grader's requests on the channel of docs/protocol.md. */
public abstract class Service implements Runnable {
    private static final String REQUESTS = System.getenv("MOUSEGRADE_REQUESTS");
    private static final String REPLIES = System.getenv("MOUSEGRADE_REPLIES");

    protected abstract void answer(Message request, JsonWriter reply) throws Exception;

    /** Serves on a thread whose stack is the same on every system. */
    public final void serve() {
        new Thread(null, this, "main", 64L << 20).start();
    }

    @Override
    public final void run() {
        PrintStream log = System.err; // a case replaces it
        try {
            converse();
        } catch (Throwable failure) {
            failure.printStackTrace(log);
            Runtime.getRuntime().halt(70);
        }
        System.exit(0);
    }

    /** An empty line ends the requests too, since only a normal exit writes a class archive. */
    private void converse() throws Exception {
        var requests = new JsonReader(new FileInputStream(REQUESTS));
        var replies = new FileOutputStream(REPLIES);
        replies.write(new JsonWriter().number("protocol", 1).line().getBytes(UTF_8));
        for (Message request = requests.next(); request != null; request = requests.next()) {
            JsonWriter reply = new JsonWriter();
            answer(request, reply);
            replies.write(reply.line().getBytes(UTF_8));
        }
    }

    /** Tells whether a file in the working folder is one end of the channel. */
    public static boolean isChannel(String name) {
        String end = File.separator + name;
        return REQUESTS.endsWith(end) || REPLIES.endsWith(end);
    }

    /** Deletes a file or a whole folder, and follows no link. */
    public static boolean delete(File file) {
        File[] inside = file.isDirectory() && !Files.isSymbolicLink(file.toPath()) ? file.listFiles() : null;
        for (int i = 0; inside != null && i < inside.length; i++) delete(inside[i]);
        return file.delete();
    }

    /** The bytes in use on the heap, garbage included. */
    public static long heapInUse() {
        return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
    }

    /** Between cases little is live, so a collection is cheap, and the next case needs no new pages. */
    public static void dropGarbage() {
        if (heapInUse() > 40L << 20) System.gc();
    }
}
