package tensorlogit.spark;

import java.io.Serializable;
import java.util.List;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import tensorlogit.kernel.block.BadRowException;
import tensorlogit.kernel.block.BadRowException.Part;
import tensorlogit.kernel.block.RowDetails;

/** Where a row's offset, trials and cluster are; -1 for those that it has not. */
record DetailPlaces(int offset, int trials, int cluster, boolean shares) implements Serializable {

  /** Adds the columns to those that are read. Null if the fit has none of them. */
  static @Nullable DetailPlaces of(Dataset<?> data, Columns columns, List<Column> read) {
    int offset = CachedBlocks.number(columns.offset(), read);
    int trials = CachedBlocks.number(columns.trials(), read);
    int cluster = columns.cluster() == null ? -1 : read.size();
    if (columns.cluster() != null) {
      read.add(hashOf(data, columns.cluster()));
    }
    return offset < 0 && cluster < 0 && !columns.hasHalves()
        ? null
        : new DetailPlaces(offset, trials, cluster, columns.shares());
  }

  /** A cluster's name, of any type, in 64 bits. Null if it is null or NaN. */
  static Column hashOf(Dataset<?> data, String name) {
    Column column = functions.col(name);
    DataType type = data.select(column).schema().fields()[0].dataType();
    boolean floating = type.equals(DataTypes.DoubleType) || type.equals(DataTypes.FloatType);
    Column known =
        floating ? column.isNotNull().and(functions.not(column.isNaN())) : column.isNotNull();
    return functions.when(known, functions.xxhash64(column));
  }

  boolean hasHalves() {
    return shares || trials >= 0;
  }

  RowDetails read(InternalRow row, double label) {
    double added = offset < 0 ? 0 : RowPacking.present(row, offset, Part.OFFSET).getDouble(offset);
    if (cluster >= 0 && row.isNullAt(cluster)) {
      throw new BadRowException(Part.CLUSTER, "holds a null or NaN");
    }
    long group = cluster < 0 ? 0 : row.getLong(cluster);
    if (trials >= 0) {
      return RowDetails.ofCount(
          added, label, RowPacking.present(row, trials, Part.TRIALS).getDouble(trials), group);
    }
    return shares ? RowDetails.ofShare(added, label, group) : new RowDetails(added, 0, 0, group);
  }
}
