import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayDeque;
import java.util.Deque;

/** The stack calculator of calc.c, with the static state and the exit of a typical student's program. */
public class Calc {
    private static final Deque<Long> stack = new ArrayDeque<>();

    public static void main(String[] args) throws IOException {
        String program = new String(Files.readAllBytes(Paths.get(args[0])), "UTF-8");
        for (String word : program.trim().split("\\s+")) {
            if (Character.isDigit(word.charAt(0))) {
                stack.push(Long.parseLong(word));
            } else if (word.equals(".")) {
                System.out.println(stack.pop());
            } else {
                long right = stack.pop();
                long left = stack.pop();
                stack.push(word.equals("+") ? left + right : word.equals("-") ? left - right : left * right);
            }
        }
        System.exit(stack.isEmpty() ? 0 : 1);
    }
}
