package tensorlogit.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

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

  static <T> List<T> toList(scala.collection.Iterable<T> source) {
    List<T> list = new ArrayList<>();
    toJava(source.iterator()).forEachRemaining(list::add);
    return list;
  }

  /** Applies {@code change} to each element only when it is asked for. */
  static <T, U> Iterator<U> map(Iterator<T> source, Function<T, U> change) {
    return new Iterator<>() {
      @Override
      public boolean hasNext() {
        return source.hasNext();
      }

      @Override
      public U next() {
        return change.apply(source.next());
      }
    };
  }
}
