package mousegrade;

import java.util.Collection;
import java.util.Iterator;
import java.util.Map;
import java.util.Set;
import java.util.Spliterator;
import java.util.function.BiConsumer;
import java.util.function.BiFunction;

/**
 * The hash tables that a case gets in place of the JDK's. Looking a key up never shows its hash,
 * but going through a table does, so that is reported to Guard. A table is checked again whenever
 * its size has changed.
 */
@SuppressWarnings("serial")
public final class Checked {
    private Checked() {}

    public static class HashMap<K, V> extends java.util.HashMap<K, V> {
        private int checkedSize = -1;

        public HashMap() {}

        public HashMap(int capacity) {
            super(capacity);
        }

        public HashMap(int capacity, float load) {
            super(capacity, load);
        }

        public HashMap(Map<? extends K, ? extends V> other) {
            super(other);
        }

        private void check() {
            int size = super.size();
            if (size == checkedSize) return;
            if (checkedSize < 0 && size < 2) Guard.checkAtEnd(super.keySet());
            Guard.ordered(super.keySet(), size);
            checkedSize = size;
        }

        @Override
        public Set<K> keySet() {
            check();
            return super.keySet();
        }

        @Override
        public Collection<V> values() {
            check();
            return super.values();
        }

        @Override
        public Set<Map.Entry<K, V>> entrySet() {
            check();
            return super.entrySet();
        }

        @Override
        public void forEach(BiConsumer<? super K, ? super V> action) {
            check();
            super.forEach(action);
        }

        @Override
        public void replaceAll(BiFunction<? super K, ? super V, ? extends V> function) {
            check();
            super.replaceAll(function);
        }
    }

    public static class HashSet<E> extends java.util.HashSet<E> {
        private int checkedSize = -1;

        public HashSet() {}

        public HashSet(int capacity) {
            super(capacity);
        }

        public HashSet(int capacity, float load) {
            super(capacity, load);
        }

        public HashSet(Collection<? extends E> other) {
            super(other);
        }

        private void check() {
            int size = super.size();
            if (size != checkedSize) Guard.ordered((Iterable<E>) super::iterator, size);
            checkedSize = size;
        }

        @Override
        public Iterator<E> iterator() {
            check();
            return super.iterator();
        }

        @Override
        public Spliterator<E> spliterator() {
            check();
            return super.spliterator();
        }

        @Override
        public Object[] toArray() {
            check();
            return super.toArray();
        }

        @Override
        public <T> T[] toArray(T[] array) {
            check();
            return super.toArray(array);
        }
    }
}
