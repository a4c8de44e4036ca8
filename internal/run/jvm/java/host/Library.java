package mousegrade;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.util.HashMap;
import java.util.Locale;
import java.util.StringTokenizer;

/** What a warm case may use of the JDK, as library.txt lists it. */
final class Library {
    enum Rule { ALLOW, DOUBT, EXIT, FILES, JOIN, HASH, HASHES }

    private static final String[] PACKAGES = {"java/", "javax/", "jdk/", "sun/", "com/sun/", "org/ietf/", "org/w3c/", "org/xml/"};

    private final HashMap<String, Rule> rules = new HashMap<>();

    Library() throws IOException {
        try (InputStream in = Library.class.getResourceAsStream("library.txt")) {
            for (String line : new String(in.readAllBytes(), UTF_8).split("\n")) {
                StringTokenizer words = new StringTokenizer(line);
                if (line.startsWith("#") || !words.hasMoreTokens()) continue;
                Rule rule = Rule.valueOf(words.nextToken().toUpperCase(Locale.ROOT));
                String prefix = words.nextToken();
                while (words.hasMoreTokens()) rules.put(prefix + words.nextToken(), rule);
            }
        }
    }

    static boolean holds(String className) {
        for (String prefix : PACKAGES) {
            if (className.startsWith(prefix)) return true;
        }
        return false;
    }

    Rule rule(String owner, String member) {
        int nested = owner.indexOf('$');
        String outer = nested < 0 ? owner : owner.substring(0, nested);
        String folder = owner.substring(0, owner.lastIndexOf('/') + 1);
        String kind = owner.endsWith("Exception") || owner.endsWith("Error") ? "*Exception" : "*";
        for (String key : new String[] {owner + "." + member, "*." + member, outer, folder + kind, folder + "*"}) {
            Rule rule = rules.get(key);
            if (rule != null) return rule;
        }
        return Rule.DOUBT;
    }
}
