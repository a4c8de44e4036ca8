package mousegrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.ByteArrayInputStream;
import java.io.File;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.jar.Attributes;
import java.util.jar.JarFile;

/**
 * Runs the main method of a submission once for each request. Its argument is
 * "count" if steps are to be counted. The submission's class path follows this jar in the JVM's.
 */
public final class Host extends Service {
    private static final int COLLECT_EVERY = 64; // cases; a collection closes the files that they left open

    private final ClassPath classes;
    private final Folder folder = new Folder();
    private int served;

    private Host(boolean count) throws IOException {
        classes = new ClassPath(count);
    }

    public static void main(String[] arguments) throws IOException {
        for (String name : new String[] {"file.encoding", "stdout.encoding", "stderr.encoding"}) {
            if (!Charset.forName(System.getProperty(name)).equals(UTF_8)) throw new IOException(name + " is not UTF-8");
        }
        String path = System.getProperty("java.class.path");
        System.setProperty("java.class.path", path.substring(path.indexOf(File.pathSeparatorChar) + 1));
        Meter.install(new Threads(), false);
        new Host(arguments[0].equals("count")).serve();
    }

    @Override
    protected void answer(Message request, JsonWriter reply) throws Exception {
        if (folder.holdsAny(request.list("files"), request.texts("collect"))) {
            reply.text("doubt", "would replace a built file, or read one back");
            return;
        }
        Message limits = request.message("limits");
        Stream out = new Stream(new Capture(limits.number("output")));
        Stream err = new Stream(new Capture(limits.number("output")));
        System.setIn(new BufferedInputStream(new ByteArrayInputStream(request.bytes("input"))));
        System.setOut(new PrintStream(out, true, UTF_8));
        System.setErr(new PrintStream(err, true, UTF_8));
        System.setProperty("sun.java.command", request.text("command"));
        folder.add(request.list("files"));
        String main = request.text("jar").isEmpty() ? request.text("main") : mainClass(request.text("jar"));

        Guard.begin();
        Meter.start(limits);
        boolean failed = Threads.run(classes.newLoader(), main, request.texts("arguments").toArray(new String[0]));
        Fault verdict = Meter.stopped();
        Integer code = verdict == null ? Integer.valueOf(failed ? 1 : 0) : Meter.exitCode();
        boolean quiet = Threads.abandonAll();
        boolean tidy = quiet && folder.finish(request.texts("collect"), Guard.usedFiles, reply);

        if (verdict != null && verdict.kind().equals("hang")) reply.flag("hang", true);
        else if (code == null) reply.text("doubt", verdict.message());
        else if (!quiet) reply.text("doubt", "left a thread running");
        else if (!tidy) reply.text("doubt", "changed a built file, or wrote many files");
        else if (Guard.damaged) reply.text("doubt", "ran out of stack or memory");
        else if (!Guard.orderIsFixed()) reply.text("doubt", Guard.HASH_ORDER);
        else if (out.isPending() || err.isPending()) reply.text("doubt", "left output in a buffer");
        else reply.number("code", code);
        reply.bytes("stdout", out.capture.bytes()).bytes("stderr", err.capture.bytes());
        reply.flag("restart", !tidy || Guard.damaged || isWornOut());
    }

    private static String mainClass(String jar) throws IOException {
        try (JarFile file = new JarFile(jar)) {
            Attributes manifest = file.getManifest().getMainAttributes();
            if (manifest.getValue("Launcher-Agent-Class") != null) throw new IOException(jar + " has an agent");
            return manifest.getValue("Main-Class").trim();
        }
    }

    /** Abandoned threads hold on to the memory of their cases. */
    private boolean isWornOut() {
        served++;
        long most = Runtime.getRuntime().maxMemory() / 8;
        if (served % COLLECT_EVERY == 0 || heapInUse() > most) System.gc();
        return heapInUse() > most || Threads.areTooMany();
    }

    /** The buffer that a JVM has under System.out. Only single bytes wait in it, and an exit may lose them. */
    private static final class Stream extends BufferedOutputStream {
        final Capture capture;

        Stream(Capture capture) {
            super(capture, 128);
            this.capture = capture;
        }

        boolean isPending() {
            return count > 0;
        }
    }
}
