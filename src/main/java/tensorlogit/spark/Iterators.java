package tensorlogit.spark;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;
import scala.collection.immutable.List$;

/** Scala's own converters live in different packages in 2.12 and 2.13. */
public final class Iterators {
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

  public static <T> List<T> toList(scala.collection.Iterable<T> source) {
    List<T> list = new ArrayList<>();
    toJava(source.iterator()).forEachRemaining(list::add);
    return list;
  }

  public static <T> scala.collection.immutable.List<T> toScala(List<T> source) {
    scala.collection.immutable.List<T> list = List$.MODULE$.empty();
    for (int i = source.size() - 1; i >= 0; i--) {
      list = list.$colon$colon(source.get(i));
    }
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
