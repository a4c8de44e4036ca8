package course;

import java.io.*;
import java.nio.file.*;
import java.util.*;
import java.util.function.IntConsumer;
import java.util.stream.*;

/** Does what its first argument names. The tests compare each in a warm JVM and in a new one. */
class Tricks {
    static int runs;
    static final List<String> seen = new ArrayList<>();

    enum Colour { RED, GREEN, BLUE, GREY }

    record Point(int x, int y) {}

    static class Broken {
        static int value = Integer.parseInt("x");
    }

    static class Table extends HashMap<Colour, Integer> {}

    static class Finalized {
        @Override
        protected void finalize() {
            System.out.println("late");
        }
    }

    static class Named extends Thread {
        @Override
        public void run() {
            System.out.println(getName().length());
        }
    }

    static int down(int depth) {
        return depth == 0 ? 0 : 1 + down(depth - 1);
    }

    static void fail() {
        try (Closeable resource = () -> { throw new IOException("closing"); }) {
            throw new IllegalStateException("inner");
        } catch (Exception cause) {
            throw new RuntimeException("outer é", cause);
        }
    }

    static void run(Runnable work, boolean daemon, boolean join) throws InterruptedException {
        Thread thread = new Thread(null, work, "helper", 1 << 26);
        thread.setDaemon(daemon);
        thread.start();
        if (join) thread.join();
    }

    static void pause(int millis) {
        try {
            Thread.sleep(millis);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Has both kinds of switch, wide locals, and an object that is made across a branch and a guard. */
    static String shapes(int n) {
        StringBuilder text = new StringBuilder();
        long wide = 1;
        for (int i = 0; i < n; i += 1000) {
            new PrintWriter(i > 0 ? new StringWriter() : new CharArrayWriter()).close();
            switch (i / 1000) {
                case 0 -> text.append('a');
                case 1 -> text.append("b".hashCode());
                case 2, 3 -> wide *= 7;
                default -> text.append(wide);
            }
            switch (i) {
                case 1000 -> text.append('-');
                case 4000 -> text.append('+');
                default -> text.append(new Point(i, i > 2000 ? 1 : 2));
            }
        }
        return text.toString();
    }

    public static void main(String[] args) throws Exception {
        PrintStream out = System.out;
        switch (args[0]) {
            case "statics" -> out.println(++runs + " " + seen.add("x") + seen);
            case "arguments" -> out.println(List.of(args) + System.getProperty("sun.java.command") + System.getProperty("java.class.path"));
            case "shapes" -> out.println(shapes(6000));
            case "streams" -> {
                Scanner in = new Scanner(System.in);
                out.printf("%d %.2f é%n", in.nextInt(), 0.5);
                System.err.println(new Scanner(System.in).hasNext() + in.next());
                out.write(new byte[] {(byte) 0xff, 0}, 0, 2);
            }
            case "closed" -> {
                System.in.close();
                out.close();
                out.println("lost");
                System.in.read();
            }
            case "redirected" -> {
                System.setOut(System.err);
                System.out.println("elsewhere");
            }
            case "buffered" -> new PrintWriter(out).println("never flushed");
            case "pending" -> out.write('a');
            case "descriptor" -> new FileOutputStream(FileDescriptor.out).write('a');
            case "device" -> out.println(new Device().path);
            case "flood" -> { while (true) out.print("again "); }

            case "exit" -> {
                try {
                    out.print("a");
                    System.exit(65);
                } catch (Throwable caught) {
                    out.print("caught");
                } finally {
                    out.print("finally");
                    new File("finally").createNewFile();
                }
            }
            case "negative" -> Runtime.getRuntime().exit(-1);
            case "halt" -> Runtime.getRuntime().halt(137);
            case "reference" -> ((IntConsumer) System::exit).accept(3);
            case "hook" -> Runtime.getRuntime().addShutdownHook(new Thread(() -> out.println("hook")));

            case "uncaught" -> fail();
            case "trace" -> new Exception("shown").printStackTrace(out);
            case "lambda" -> Stream.of("x").map(Integer::parseInt).forEach(out::println);
            case "null" -> {
                int[][] rows = new int[1][];
                out.println(rows[0].length);
            }
            case "assert" -> { assert args.length == 0 : "asserted"; }
            case "cast" -> out.println((String) (Object) new Point(1, 2));
            case "initializer" -> out.println(Broken.value);
            case "overflow" -> {
                try {
                    down(-1);
                } catch (StackOverflowError e) {
                    out.println("too deep");
                }
            }
            case "memory" -> out.println(new long[1 << 28].length);

            case "deep" -> run(() -> out.println(down(100_000) + Thread.currentThread().getClass().getName()), false, true);
            case "late" -> run(() -> { pause(30); out.println("after main"); }, false, false);
            case "thrown" -> run(Tricks::fail, false, true);
            case "quit" -> {
                run(() -> System.exit(70), false, true);
                out.println("not reached");
            }
            case "daemon" -> run(() -> { pause(5000); out.println("too late"); }, true, false);
            case "numbered" -> new Thread(Tricks::fail).start();
            case "inherited" -> new Named().start();
            case "pool" -> out.println(IntStream.range(0, 100).parallel().sum());

            case "property" -> out.println(System.setProperty("mark", "set"));
            case "locale" -> Locale.setDefault(Locale.GERMANY);
            case "reflection" -> System.class.getMethod("exit", int.class).invoke(null, 4);
            case "intern" -> {
                String made = new StringBuilder("un").append("seen").toString();
                out.println(made.intern() == made);
            }
            case "finalizer" -> new Finalized();

            case "lookup" -> {
                Map<Colour, Integer> table = new Table();
                for (Colour colour : Colour.values()) table.put(colour, colour.ordinal());
                Set<String> words = new HashSet<>(List.of("pear", "fig", "plum"));
                out.println(table.get(Colour.BLUE) + " " + words + new HashMap<>(Map.of(1, 2)));
            }
            case "order" -> out.println(new HashSet<>(EnumSet.allOf(Colour.class)));
            case "view" -> {
                Table table = new Table();
                Set<Colour> keys = table.keySet();
                for (Colour colour : Colour.values()) table.put(colour, 0);
                out.println(keys);
            }
            case "identity" -> out.println(new Object());
            case "hash" -> out.println(Colour.RED.hashCode() % 7);

            case "read" -> out.print(Files.readString(Path.of("program.txt")) + Files.readAllLines(Path.of("data/more.txt")));
            case "missing" -> new FileReader("absent.txt");
            case "write" -> {
                out.println(new File("made").mkdir() + " " + new File("result.txt").exists() + new File("program.txt").delete());
                Files.writeString(Path.of("made/inside"), "x");
                try (Writer result = new FileWriter("result.txt", true)) {
                    result.write("kept");
                }
            }
            case "overwrite" -> Files.writeString(Path.of("built.txt"), "changed");
            case "probe" -> out.printf("%s %s %s %s %.1f%n", Files.readString(Path.of("built.txt")), new File("made").exists(),
                new File("finally").exists(), System.getProperty("mark"), 0.5);

            case "heavy" -> {
                long sum = 0;
                for (int i = 0; i < 5_000_000; i++) sum += i;
                out.println(sum);
            }
            case "loop" -> {
                out.print("so far");
                while (true) {
                    try {
                        down(3);
                    } catch (Throwable ignored) {
                        out.print("caught");
                    }
                }
            }
            default -> throw new IllegalArgumentException(args[0]);
        }
    }

    static class Device {
        String path = new String("/dev/stdin");
    }
}
