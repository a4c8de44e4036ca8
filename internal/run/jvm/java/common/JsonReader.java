package mousegrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;

/**
 * Reads lines of JSON as the grader writes them: well formed, with no blanks and no fractions.
 * It works on bytes, since a new JVM would spend longer on the library's readers than on most cases.
 */
final class JsonReader {
    private final InputStream in;
    private byte[] bytes = new byte[64 << 10];
    private int at;
    private int end; // of what has been read

    JsonReader(InputStream in) {
        this.in = in;
    }

    /** Gives the next line's object, or null after the last line or an empty one. */
    Message next() throws IOException {
        if (!awaitLine() || bytes[at] == '\n') return null;
        Message message = message();
        at++;
        return message;
    }

    /** Reads until a whole line follows the present place, and tells whether one came. */
    private boolean awaitLine() throws IOException {
        for (int searched = 0; ; ) {
            for (; at + searched < end; searched++) {
                if (bytes[at + searched] == '\n') return true;
            }
            System.arraycopy(bytes, at, bytes, 0, searched);
            at = 0;
            if (searched == bytes.length) bytes = Arrays.copyOf(bytes, 2 * searched);
            int count = in.read(bytes, searched, bytes.length - searched);
            if (count < 0) return false;
            end = searched + count;
        }
    }

    private Message message() {
        HashMap<String, Object> fields = new HashMap<>();
        while (more('}')) {
            String name = string();
            at++;
            fields.put(name, value());
        }
        return new Message(fields);
    }

    private Object value() {
        byte first = bytes[at];
        if (first == '{') return message();
        if (first == '"') return string();
        if (first == '[') {
            ArrayList<Object> items = new ArrayList<>();
            while (more(']')) items.add(value());
            return items;
        }
        long number = 0;
        for (byte b = first; b != ',' && b != ']' && b != '}'; b = bytes[++at]) {
            if (b != '-') number = 10 * number + b - '0';
        }
        return first >= 'a' ? null : Long.valueOf(first == '-' ? -number : number);
    }

    /** Steps over an opening mark or a comma, and tells whether an item follows. */
    private boolean more(char close) {
        if (bytes[at] != close) at++;
        boolean ended = bytes[at] == close;
        if (ended) at++;
        return !ended;
    }

    private String string() {
        String plain = stretch();
        if (bytes[at++] == '"') return plain;
        StringBuilder text = new StringBuilder(plain);
        do text.append(escaped()).append(stretch());
        while (bytes[at++] != '"');
        return text.toString();
    }

    /** Reads from the next byte up to a quote or a backslash. */
    private String stretch() {
        int start = at + 1;
        int stop = start;
        while (bytes[stop] != '"' && bytes[stop] != '\\') stop++;
        at = stop;
        return new String(bytes, start, stop - start, UTF_8);
    }

    /** Reads what follows a backslash, and stays on its last byte. */
    private char escaped() {
        char letter = (char) bytes[at];
        if (letter == 'u') {
            at += 4;
            return (char) Integer.parseInt(new String(bytes, at - 3, 4, UTF_8), 16);
        }
        int known = "bfnrt".indexOf(letter);
        return known >= 0 ? "\b\f\n\r\t".charAt(known) : letter;
    }
}
