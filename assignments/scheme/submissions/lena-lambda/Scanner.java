// Student: Lena Lambda
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;

/** Prints the tokens of a Scheme-- file, or its first lexical error. */
public class Scanner {
    private static final String SINGLES = "()[]{}'";
    private static final String[] SINGLE_NAMES = {
        "OPENRD", "CLOSERD", "OPENSQ", "CLOSESQ", "OPENCU", "CLOSECU", "QUOTEMK"
    };
    private static final List<String> KEYWORDS =
        Arrays.asList("begin", "cond", "define", "if", "lambda", "let", "quote");

    private final String text;
    private int at = 0;
    private int line = 1;
    private int lineStart = 0;

    private Scanner(String text) {
        this.text = text;
    }

    public static void main(String[] args) throws IOException {
        String text = new String(Files.readAllBytes(Paths.get(args[0])), StandardCharsets.UTF_8);
        System.out.print(new Scanner(text).scan());
    }

    private String scan() {
        StringBuilder tokens = new StringBuilder();
        while (skipBlanks()) {
            int from = at;
            String place = line + ":" + (at - lineStart + 1);
            String token = token();
            if (token == null) {
                System.err.println("LEXICAL ERROR [" + place + "]: Invalid token `" + wordAt(from) + "'");
                System.exit(2);
            }
            tokens.append(token).append(' ').append(place).append('\n');
        }
        return tokens.toString();
    }

    /** Skips white space and comments, and tells whether a token follows. */
    private boolean skipBlanks() {
        boolean inComment = false;
        for (; at < text.length(); advance()) {
            char c = text.charAt(at);
            inComment = c == ';' || inComment && c != '\n';
            if (!inComment && c > ' ') {
                return true;
            }
        }
        return false;
    }

    /** Reads one token and returns its name, or null if it is invalid. */
    private String token() {
        int from = at;
        int single = SINGLES.indexOf(text.charAt(at));
        if (single >= 0) {
            advance();
            return SINGLE_NAMES[single];
        }
        Automaton automaton = new Automaton();
        while (at < text.length() && (automaton.takesAnything() || !endsToken(text.charAt(at)))) {
            automaton.read(text.charAt(at));
            advance();
        }
        String word = text.substring(from, at);
        return KEYWORDS.contains(word) ? word.toUpperCase(Locale.ROOT) : automaton.token();
    }

    private static boolean endsToken(char c) {
        return c <= ' ' || c == ';' || SINGLES.indexOf(c) >= 0;
    }

    private String wordAt(int from) {
        int to = from;
        while (to < text.length() && text.charAt(to) > ' ') {
            to++;
        }
        return text.substring(from, to);
    }

    private void advance() {
        if (text.charAt(at++) == '\n') {
            line++;
            lineStart = at;
        }
    }
}
