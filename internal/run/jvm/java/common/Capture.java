package mousegrade;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;

/** Keeps what a case prints until it is stopped, and stops a case that prints too much. */
public final class Capture extends OutputStream {
    private final ByteArrayOutputStream kept = new ByteArrayOutputStream();
    private final long limit;

    public Capture(long limit) {
        this.limit = limit;
    }

    @Override
    public void write(int value) {
        write(new byte[] {(byte) value}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int from, int count) {
        if (Meter.stopped() != null) return;
        long room = limit - kept.size();
        kept.write(bytes, from, (int) Math.min(count, room));
        if (count > room) throw Meter.stop(new Fault("output", "printed more than " + limit + " bytes"));
    }

    public byte[] bytes() {
        return kept.toByteArray();
    }
}
