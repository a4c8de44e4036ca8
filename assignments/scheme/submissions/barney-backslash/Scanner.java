// Student: Barney Backslash
// The comments marked FLAW say what is wrong with this scanner.
import java.nio.file.Files;
import java.nio.file.Paths;

public class Scanner {
    // FLAW: regular expressions are not allowed. Only a reader of the code can see that.
    static final String[][] KINDS = {
        {"OPENRD", "\\("}, {"CLOSERD", "\\)"}, {"OPENSQ", "\\["}, {"CLOSESQ", "\\]"},
        {"OPENCU", "\\{"}, {"CLOSECU", "\\}"}, {"QUOTEMK", "'"},
        {"LAMBDA", "lambda"}, {"DEFINE", "define"}, {"LET", "let"}, {"COND", "cond"},
        {"IF", "if"}, {"BEGIN", "begin"}, {"QUOTE", "quote"},
        {"BOOL", "#[tf]"},
        // FLAW: binary numbers are missing.
        {"NUMBER", "0x\\p{XDigit}+|[-+]?(\\d*\\.)?\\d+([eE][-+]?\\d+)?"},
        // FLAW: any three digits pass as a character code.
        {"CHAR", "#\\\\(\\S|space|tab|newline|\\d{3})"},
        {"STRING", "\"(\\\\[nt]|\\\\[0-3][0-7][0-7]|[^\\\\\"])*\""},
        {"IDENTIFIER", "(?!\\d)[^#\"]+"},
    };

    static String source;

    /** Returns the place after the token that starts at i. */
    static int end(int i) {
        if ("()[]{}'".indexOf(source.charAt(i)) >= 0) return i + 1;
        if (source.startsWith("#\\", i)) {
            i = Math.min(i + 3, source.length());
        } else if (source.charAt(i) == '"') {
            i = Math.max(i, source.indexOf('"', i + 1));
        }
        while (i < source.length() && "()[]{}'; \t\r\n".indexOf(source.charAt(i)) < 0) i++;
        return i;
    }

    static String place(int i) {
        String[] lines = source.substring(0, i).split("\n", -1);
        return lines.length + ":" + (lines[lines.length - 1].length() + 1);
    }

    static String kind(String word) {
        for (String[] kind : KINDS) {
            if (word.matches(kind[1])) return kind[0];
        }
        return null;
    }

    public static void main(String[] args) throws Exception {
        source = new String(Files.readAllBytes(Paths.get(args[0])), "UTF-8") + "\n";
        for (int i = 0; i < source.length(); ) {
            if (source.charAt(i) == ';') {
                i = source.indexOf('\n', i);
            } else if (Character.isWhitespace(source.charAt(i))) {
                i++;
            } else {
                String kind = kind(source.substring(i, end(i)));
                if (kind == null) {
                    String word = source.substring(i).split("\\s")[0];
                    System.out.println("LEXICAL ERROR [" + place(i) + "]: Invalid token `" + word + "'");
                    return;
                }
                // FLAW: tokens are printed before it is known that the file has no error.
                System.out.println(kind + " " + place(i));
                i = end(i);
            }
        }
    }
}
