package tlacover.plugin;

import static org.junit.Assert.assertEquals;
import static org.junit.Assert.assertFalse;
import static org.junit.Assert.assertTrue;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.BeforeClass;
import org.junit.Test;
import tlacover.label.Successors;
import tlacover.proto.Stream.Request;
import tlacover.proto.Stream.Shape;
import tlc2.tool.impl.FastTool;
import tlc2.tool.impl.ObservedTool;
import tlc2.util.FP64;
import util.SimpleFilenameToStream;

/** TLC's state is static, so these tests share the one spec that a JVM can load. */
public final class ModelTest {
  private static ObservedTool tool;
  private static Model model;

  @BeforeClass
  public static void load() throws Exception {
    FP64.Init(0);
    TlcLine.disableRemoteAccess();
    tool = new FastTool("Bank", "Bank", new SimpleFilenameToStream("tlc-plugin/src/test/resources"));
    model = new Model(tool, Request.getDefaultInstance());
  }

  private static String describe(Shape shape) {
    String parts = shape.getPartsList().stream().map(ModelTest::describe).collect(Collectors.joining(", "));
    return (shape.getName().isEmpty() ? "" : shape.getName() + "=")
        + (shape.hasLiteral() ? shape.getLiteral() : shape.getKind())
        + (parts.isEmpty() ? "" : "(" + parts + ")");
  }

  @Test
  public void typeOkIsReadThroughDefinitionsLetAndInstance() {
    List<String> got = new ArrayList<>();
    model.schema().getVariablesList().forEach(v -> got.add(v.getName() + ": " + describe(v.getShape())));
    assertEquals(
        List.of(
            "accounts: FUNCTION(User=MODEL_VALUE, Account=RECORD(INTEGER, Tier=UNION(plain, gold)))",
            "queue: SEQUENCE(UNION(User=MODEL_VALUE, None))"),
        got);
  }

  @Test
  public void eachSuccessorHasTheOperatorAndBindingsThatLedToIt() {
    List<String> got = new ArrayList<>();
    new Successors(tool, model.catalog,
            (trail, action, source, target) -> got.add(trail.signature().name + trail.parameters(source, target)))
        .generate(tool.getInitStates().elementAt(0));
    assertEquals(List.of("Deposit[ann, <<1>>]", "Deposit[ann, <<2>>]", "Queue!Join[None]"), got);
  }

  @Test
  public void actionsAreKnownWithoutFiring() {
    List<String> got = new ArrayList<>();
    model.catalog.describe().forEach(action -> got.add(action.getName()));
    got.removeIf(String::isEmpty);
    assertEquals(List.of("Deposit", "Close", "Queue!Join"), got);
  }

  @Test
  public void theDefaultTlcIsKnownToRaceOnLiveness() throws IllegalAccessException {
    assertTrue(TlcLine.hasLivenessRace());
  }

  @Test
  public void theIndexNumbersStatesAsItGrows() throws Exception {
    StateIndex index = new StateIndex(1);
    long[] fingerprints = new Random(1).longs(100_000).toArray();
    fingerprints[0] = 0;
    for (long fingerprint : fingerprints) {
      assertFalse(index.put(fingerprint));
    }
    for (int i = 0; i < fingerprints.length; i++) {
      assertTrue(index.put(fingerprints[i]));
      assertEquals(i, index.lastPut());
    }
    assertEquals(-1, index.numberOf(1));
  }
}
