package mousegrade;

import java.io.File;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;

/** The working folder. It holds the built files throughout, and each case's own files while that case runs. */
final class Folder {
    // A case that writes more is left to a new JVM, for which the sandbox judges the size.
    private static final long MAX_WRITTEN = 1 << 20;
    private static final int ENTRY_COST = 4 << 10;

    private static final File ROOT = new File(".");

    private final HashMap<File, List<Object>> built = new HashMap<>();
    private final ArrayList<File> added = new ArrayList<>();
    private boolean nested; // whether an added file lies in a folder of its own
    private long room;

    Folder() throws IOException {
        record(ROOT);
    }

    private void record(File folder) throws IOException {
        for (File file : folder.listFiles()) {
            BasicFileAttributes attributes = attributes(file);
            built.put(file, stamp(attributes));
            if (attributes.isDirectory()) record(file);
        }
    }

    private static BasicFileAttributes attributes(File file) throws IOException {
        return Files.readAttributes(file.toPath(), BasicFileAttributes.class, LinkOption.NOFOLLOW_LINKS);
    }

    private static List<Object> stamp(BasicFileAttributes file) {
        if (!file.isRegularFile()) return List.of(file.isDirectory(), file.isSymbolicLink());
        return List.of(file.size(), file.lastModifiedTime());
    }

    /** Tells whether the build has left one of a case's files, or one that the program is to write. */
    boolean holdsAny(List<Message> files, List<String> wanted) {
        for (Message entry : files) {
            if (new File(ROOT, entry.text("name")).exists()) return true;
        }
        for (String name : wanted) {
            if (new File(ROOT, name).exists()) return true;
        }
        return false;
    }

    void add(List<Message> files) throws IOException {
        added.clear();
        nested = false;
        room = MAX_WRITTEN;
        for (Message entry : files) {
            File file = new File(ROOT, entry.text("name"));
            if (!file.getParentFile().equals(ROOT)) nested |= file.getParentFile().mkdirs();
            if (!file.createNewFile()) throw new IOException(file + " would replace a built file");
            byte[] data = entry.bytes("data");
            try (FileOutputStream out = new FileOutputStream(file)) {
                out.write(data);
            }
            added.add(file);
            room += data.length + ENTRY_COST;
        }
    }

    /** Puts the wanted files in the reply, and reports whether the folder is again as it was built. */
    boolean finish(List<String> wanted, boolean written, JsonWriter reply) throws IOException {
        reply.open("files", '[');
        boolean small = true;
        for (String name : wanted) {
            File file = new File(ROOT, name);
            if (!file.isFile()) continue;
            small &= file.length() <= MAX_WRITTEN;
            try (FileInputStream in = new FileInputStream(file)) {
                if (small) reply.open(null, '{').text("name", name).bytes("data", in.readAllBytes()).close('}');
            }
        }
        reply.close(']');
        if (written || nested) return small && sweep(ROOT) == built.size() && room >= 0;
        boolean gone = true;
        for (File file : added) gone &= file.delete();
        return small && gone;
    }

    /** Deletes all that was not built, and counts the built files that are unchanged. */
    private int sweep(File folder) throws IOException {
        int unchanged = 0;
        for (File file : folder.listFiles()) {
            BasicFileAttributes attributes = attributes(file);
            if (attributes.isDirectory()) unchanged += sweep(file);
            List<Object> before = built.get(file);
            if (before == null) {
                room -= attributes.size() + ENTRY_COST;
                if (!file.delete()) throw new IOException("cannot delete " + file);
            } else if (before.equals(stamp(attributes))) {
                unchanged++;
            }
        }
        return unchanged;
    }
}
