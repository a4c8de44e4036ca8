package mousegrade;

import java.io.ByteArrayOutputStream;

/** A part of a class file that is being written. */
final class Bytes extends ByteArrayOutputStream {
    Bytes u1(int value) {
        write(value);
        return this;
    }

    Bytes u2(int value) {
        if (value >>> 16 != 0) throw new IllegalArgumentException("the class has grown too large");
        return u1(value >> 8).u1(value);
    }

    Bytes s4(int value) {
        return u2(value >>> 16).u2(value & 0xffff);
    }

    Bytes copy(byte[] source, int from, int to) {
        write(source, from, to - from);
        return this;
    }

    Bytes add(Bytes other) {
        return copy(other.buf, 0, other.count);
    }

    /** Adds the length of other, and then other, as the end of an attribute. */
    Bytes sized(Bytes other) {
        return s4(other.count).add(other);
    }
}
