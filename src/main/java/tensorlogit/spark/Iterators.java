package tensorlogit.spark;

import java.util.Iterator;

/** Scala's own converters live in different packages in 2.12 and 2.13. */
final class Iterators {
  private Iterators() {}

  static <T> Iterator<T> toJava(scala.collection.Iterator<T> source) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return source.hasNext();
      }

      @Override
      public T next() {
        return source.next();
      }
    };
  }
}
