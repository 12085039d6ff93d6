package tensorlogit.spark;

import java.util.List;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Attribute;
import org.apache.spark.sql.catalyst.expressions.NamedExpression;
import org.apache.spark.sql.execution.ProjectExec;
import org.apache.spark.sql.execution.QueryExecution;
import org.apache.spark.sql.execution.RDDScanExec;
import org.apache.spark.sql.execution.SparkPlan;
import org.apache.spark.sql.execution.WholeStageCodegenExec;

/** The rows of a query, which may have further columns after its own. */
final class QueryRows {
  private QueryRows() {}

  /**
   * A query that only takes the first columns of an RDD gives that RDD. Spark would generate and
   * compile code to copy each row.
   */
  static RDD<InternalRow> of(QueryExecution query) {
    SparkPlan plan = query.executedPlan();
    plan = plan instanceof WholeStageCodegenExec stage ? stage.child() : plan;
    plan =
        plan instanceof ProjectExec project && takesFirstColumns(project) ? project.child() : plan;
    return plan instanceof RDDScanExec scan ? scan.rdd() : query.toRdd();
  }

  private static boolean takesFirstColumns(ProjectExec project) {
    List<NamedExpression> taken = Iterators.toList(project.projectList());
    List<Attribute> given = Iterators.toList(project.child().output());
    return taken.size() <= given.size() && taken.equals(given.subList(0, taken.size()));
  }
}
