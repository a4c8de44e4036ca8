package mousegrade;

import java.util.ArrayList;
import java.util.HashMap;

/** Reads JSON as the grader writes it: well formed, with no blanks and no fractions. */
final class JsonReader {
    private final String line;
    private int at;

    JsonReader(String line) {
        this.line = line;
    }

    Message message() {
        HashMap<String, Object> fields = new HashMap<>();
        while (more('}')) {
            String name = string();
            at++;
            fields.put(name, value());
        }
        return new Message(fields);
    }

    private Object value() {
        char first = line.charAt(at);
        if (first == '{') return message();
        if (first == '"') return string();
        if (first == '[') {
            ArrayList<Object> items = new ArrayList<>();
            while (more(']')) items.add(value());
            return items;
        }
        int start = at;
        while (",]}".indexOf(line.charAt(at)) < 0) at++;
        return Character.isLetter(first) ? null : Long.valueOf(line.substring(start, at));
    }

    /** Steps over an opening mark or a comma, and tells whether an item follows. */
    private boolean more(char close) {
        if (line.charAt(at) != close) at++;
        boolean ended = line.charAt(at) == close;
        if (ended) at++;
        return !ended;
    }

    private String string() {
        StringBuilder text = new StringBuilder();
        for (at++; line.charAt(at) != '"'; at++) {
            text.append(line.charAt(at) == '\\' ? escaped() : line.charAt(at));
        }
        at++;
        return text.toString();
    }

    private char escaped() {
        at++;
        char letter = line.charAt(at);
        if (letter == 'u') {
            at += 4;
            return (char) Integer.parseInt(line.substring(at - 3, at + 1), 16);
        }
        int known = "bfnrt".indexOf(letter);
        return known >= 0 ? "\b\f\n\r\t".charAt(known) : letter;
    }
}
