// Student: Lena Lambda

/**
 * The DFA for tokens of several characters. It is the product of two smaller
 * ones: a State for the literals, and a flag for "still an identifier".
 */
final class Automaton {
    private enum State {
        START, FAILED, SIGN, ZERO, WHOLE, DOT, DECIMALS, E, E_SIGN, POWER, X, HEX, B, BITS,
        HASH, BOOL, SLASH, CHAR, CODE1, CODE2, N, NE, NEW, NEWL, NEWLI, NEWLIN, S, SP, SPA, SPAC, T, TA,
        OPEN, ESCAPE, ESCAPE1, ESCAPE2, SHUT
    }

    private State state = State.START;
    private boolean identifier = true;

    void read(char c) {
        if (c == '"' || c == '#' || state == State.START && in(c, '0', '9')) {
            identifier = false;
        }
        state = next(c);
    }

    /** Tells whether even a bracket or a blank belongs to the token here. */
    boolean takesAnything() {
        return state == State.SLASH || state == State.OPEN;
    }

    /** The token read so far, or null if there is none. */
    String token() {
        switch (state) {
            case ZERO: case WHOLE: case DECIMALS: case POWER: case HEX: case BITS: return "NUMBER";
            case CHAR: case CODE1: case N: case S: case T: return "CHAR";
            case BOOL: return "BOOL";
            case SHUT: return "STRING";
            default: return identifier ? "IDENTIFIER" : null;
        }
    }

    private State next(char c) {
        boolean digit = in(c, '0', '9');
        boolean sign = c == '+' || c == '-';
        boolean e = c == 'e' || c == 'E';
        switch (state) {
            case START:
                if (c == '#') return State.HASH;
                if (c == '"') return State.OPEN;
                if (c == '0') return State.ZERO;
                return sign ? State.SIGN : digitOrDot(c);
            case SIGN: return digitOrDot(c);
            case ZERO: return c == 'x' ? State.X : c == 'b' ? State.B : e ? State.E : digitOrDot(c);
            case WHOLE: return e ? State.E : digitOrDot(c);
            case DOT: return when(digit, State.DECIMALS);
            case DECIMALS: return e ? State.E : when(digit, State.DECIMALS);
            case E: return sign ? State.E_SIGN : when(digit, State.POWER);
            case E_SIGN: case POWER: return when(digit, State.POWER);
            case X: case HEX: return when(digit || in(c, 'a', 'f') || in(c, 'A', 'F'), State.HEX);
            case B: case BITS: return when(in(c, '0', '1'), State.BITS);
            case HASH: return c == '\\' ? State.SLASH : when(c == 't' || c == 'f', State.BOOL);
            case SLASH:
                if (in(c, '0', '3')) return State.CODE1;
                return c == 'n' ? State.N : c == 's' ? State.S : c == 't' ? State.T
                    : when(in(c, '!', (char) 255), State.CHAR);
            case CODE1: return when(in(c, '0', '7'), State.CODE2);
            case CODE2: return when(in(c, '0', '7'), State.CHAR);
            case N: return when(c == 'e', State.NE);
            case NE: return when(c == 'w', State.NEW);
            case NEW: return when(c == 'l', State.NEWL);
            case NEWL: return when(c == 'i', State.NEWLI);
            case NEWLI: return when(c == 'n', State.NEWLIN);
            case S: return when(c == 'p', State.SP);
            case SP: return when(c == 'a', State.SPA);
            case SPA: return when(c == 'c', State.SPAC);
            case NEWLIN: case SPAC: return when(c == 'e', State.CHAR);
            case T: return when(c == 'a', State.TA);
            case TA: return when(c == 'b', State.CHAR);
            case OPEN: return c == '"' ? State.SHUT : c == '\\' ? State.ESCAPE : State.OPEN;
            case ESCAPE: return in(c, '0', '3') ? State.ESCAPE1 : when("tn\\\"".indexOf(c) >= 0, State.OPEN);
            case ESCAPE1: return when(in(c, '0', '7'), State.ESCAPE2);
            case ESCAPE2: return when(in(c, '0', '7'), State.OPEN);
            default: return State.FAILED;
        }
    }

    private static State digitOrDot(char c) {
        return c == '.' ? State.DOT : when(in(c, '0', '9'), State.WHOLE);
    }

    private static State when(boolean condition, State state) {
        return condition ? state : State.FAILED;
    }

    private static boolean in(char c, char low, char high) {
        return low <= c && c <= high;
    }
}
