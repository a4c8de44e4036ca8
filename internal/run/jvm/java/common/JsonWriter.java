package mousegrade;

import java.util.Base64;

/** Writes one JSON object in ASCII. A null name stands for an item of a list. */
public final class JsonWriter {
    private final StringBuilder out = new StringBuilder("{");

    public JsonWriter text(String name, String value) {
        key(name);
        out.append('"');
        for (int i = 0; i < value.length(); i++) {
            char c = value.charAt(i);
            if (c >= ' ' && c <= '~' && c != '"' && c != '\\') out.append(c);
            else out.append('\\').append('u').append(Integer.toHexString(0x10000 + c), 1, 5);
        }
        out.append('"');
        return this;
    }

    public JsonWriter bytes(String name, byte[] value) {
        return raw(name, '"' + Base64.getEncoder().encodeToString(value) + '"');
    }

    public JsonWriter number(String name, int value) {
        return raw(name, Integer.toString(value));
    }

    public JsonWriter flag(String name, boolean value) {
        return raw(name, String.valueOf(value));
    }

    public JsonWriter open(String name, char mark) {
        return raw(name, String.valueOf(mark));
    }

    public JsonWriter close(char mark) {
        out.append(mark);
        return this;
    }

    String line() {
        return out + "}\n";
    }

    private JsonWriter raw(String name, String value) {
        key(name);
        out.append(value);
        return this;
    }

    private void key(String name) {
        char last = out.charAt(out.length() - 1);
        if (last != '{' && last != '[') out.append(',');
        if (name != null) out.append('"').append(name).append("\":");
    }
}
