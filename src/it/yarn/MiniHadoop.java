import java.io.File;
import java.io.FileOutputStream;
import java.io.OutputStream;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.hdfs.MiniDFSCluster;
import org.apache.hadoop.yarn.conf.YarnConfiguration;
import org.apache.hadoop.yarn.server.MiniYARNCluster;

/**
 * Runs HDFS and YARN on loopback, in the working folder, until it is ended. Arguments: files to put
 * in HDFS's /data. The folder "conf" then serves as HADOOP_CONF_DIR.
 */
public final class MiniHadoop {
  private static final String LOOPBACK = "127.0.0.1";

  private MiniHadoop() {}

  public static void main(String[] files) throws Exception {
    Configuration conf = new YarnConfiguration();
    conf.set("hadoop.tmp.dir", new File("tmp").getAbsolutePath());
    conf.set("dfs.datanode.hostname", LOOPBACK);
    MiniDFSCluster hdfs = new MiniDFSCluster.Builder(conf, new File("hdfs")).build();
    hdfs.waitActive();
    for (String file : files) {
      hdfs.getFileSystem()
          .copyFromLocalFile(new Path(file), new Path("/data", new Path(file).getName()));
    }

    // HDFS's mini-cluster has named a class of its own here, which Spark's containers lack.
    conf.set("net.topology.node.switch.mapping.impl", "org.apache.hadoop.net.ScriptBasedMapping");
    conf.set("fs.defaultFS", hdfs.getURI().toString());
    for (String daemon : List.of("resourcemanager", "nodemanager")) {
      conf.set("yarn." + daemon + ".hostname", LOOPBACK);
      conf.set("yarn." + daemon + ".bind-host", LOOPBACK);
    }
    conf.set("yarn.scheduler.capacity.root.queues", "default");
    conf.set("yarn.scheduler.capacity.root.default.capacity", "100");
    conf.set("yarn.scheduler.capacity.maximum-am-resource-percent", "1");
    conf.set("yarn.nodemanager.disk-health-checker.enable", "false");
    conf.set("yarn.resourcemanager.nodemanagers.heartbeat-interval-ms", "200");
    MiniYARNCluster yarn = new MiniYARNCluster("yarn", 1, 1, 1);
    yarn.init(conf);
    yarn.start();
    if (!yarn.waitForNodeManagersToConnect(120_000)) {
      throw new IllegalStateException("No node manager connected.");
    }

    File folder = new File("conf");
    folder.mkdirs();
    for (String name : List.of("core-site.xml", "yarn-site.xml")) {
      try (OutputStream out = new FileOutputStream(new File(folder, name))) {
        yarn.getConfig().writeXml(out);
      }
    }
    System.err.println("Hadoop is ready at " + hdfs.getURI());
    Thread.currentThread().join();
  }
}
