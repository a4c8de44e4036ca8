package mousegrade;

import java.util.ArrayList;
import java.util.Base64;
import java.util.HashMap;

/** A JSON object from the grader. An absent field reads as empty. */
public final class Message {
    private final HashMap<String, Object> fields;

    Message(HashMap<String, Object> fields) {
        this.fields = fields;
    }

    public String text(String name) {
        return fields.get(name) instanceof String value ? value : "";
    }

    public byte[] bytes(String name) {
        return Base64.getDecoder().decode(text(name));
    }

    public long number(String name) {
        return fields.get(name) instanceof Long value ? value : 0;
    }

    public Message message(String name) {
        return (Message) fields.get(name);
    }

    public ArrayList<Message> list(String name) {
        return items(name);
    }

    public ArrayList<String> texts(String name) {
        return items(name);
    }

    @SuppressWarnings("unchecked")
    private <T> ArrayList<T> items(String name) {
        return fields.get(name) instanceof ArrayList<?> value ? (ArrayList<T>) value : new ArrayList<>();
    }
}
