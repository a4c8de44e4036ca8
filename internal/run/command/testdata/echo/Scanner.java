import java.nio.file.*;
import java.util.*;

public class Scanner {
    static int deep() { return deep() + 1; }

    public static void main(String[] args) throws Exception {
        String input = new String(System.in.readAllBytes());
        if (input.equals("deep")) deep();
        for (List<byte[]> kept = new ArrayList<>(); input.equals("grow"); ) kept.add(new byte[1 << 20]);
        System.out.print(Files.readString(Path.of(args[0])) + input);
        System.err.print(args[0]);
        System.exit(3);
    }
}
