package tlacover.plugin;

import java.rmi.RemoteException;
import java.util.concurrent.atomic.AtomicInteger;
import tlc2.tool.TLCTrace;
import tlc2.tool.fp.FPSet;
import tlc2.tool.fp.FPSetConfiguration;
import tlc2.util.IdThread;

/**
 * TLC's set of fingerprints, which also numbers the states. TLC does not tell its state writer a
 * fingerprint, and computing it again would cost as much as all else that the plugin does.
 */
final class StateIndex extends FPSet {
  private static final long serialVersionUID = 1;
  private static final int STRIPE_BITS = 8;
  /** Keeps each worker's slot on a cache line of its own. */
  private static final int SLOT_STRIDE = 32;

  /** An open-addressed table of pairs: a fingerprint, then its number + 1. */
  private static final class Stripe {
    private long[] pairs = new long[128];
    private int size;

    /** Returns the position of the fingerprint's pair, or of the free one where it belongs. */
    int find(long fingerprint) {
      int mask = pairs.length - 1;
      int at = (int) (mix(fingerprint) >>> 20) << 1 & mask;
      while (pairs[at + 1] != 0 && pairs[at] != fingerprint) {
        at = at + 2 & mask;
      }
      return at;
    }

    int number(int at) {
      return (int) pairs[at + 1] - 1;
    }

    void add(int at, long fingerprint, int number) {
      pairs[at] = fingerprint;
      pairs[at + 1] = number + 1L;
      if (++size > pairs.length / 8 * 3) {
        long[] old = pairs;
        pairs = new long[2 * old.length];
        for (int i = 0; i < old.length; i += 2) {
          if (old[i + 1] != 0) {
            System.arraycopy(old, i, pairs, find(old[i]), 2);
          }
        }
      }
    }
  }

  private final transient Stripe[] stripes = new Stripe[1 << STRIPE_BITS];
  private final AtomicInteger count = new AtomicInteger();
  private final int[] lastPut;

  StateIndex(int workers) throws RemoteException {
    super(new FPSetConfiguration());
    lastPut = new int[(workers + 1) * SLOT_STRIDE];
    for (int i = 0; i < stripes.length; i++) {
      stripes[i] = new Stripe();
    }
  }

  /** Returns the number of the state that this thread last put. */
  int lastPut() {
    return lastPut[slot()];
  }

  /** Returns a state's number, or -1. */
  int numberOf(long fingerprint) {
    Stripe stripe = stripe(fingerprint);
    synchronized (stripe) {
      return stripe.number(stripe.find(fingerprint));
    }
  }

  @Override
  public boolean put(long fingerprint) {
    Stripe stripe = stripe(fingerprint);
    synchronized (stripe) {
      int at = stripe.find(fingerprint);
      int number = stripe.number(at);
      boolean seen = number >= 0;
      if (!seen) {
        number = count.getAndUpdate(Math::incrementExact);
        stripe.add(at, fingerprint, number);
      }
      lastPut[slot()] = number;
      return seen;
    }
  }

  @Override
  public boolean contains(long fingerprint) {
    return numberOf(fingerprint) >= 0;
  }

  @Override
  public long size() {
    return count.get();
  }

  @Override
  public FPSet init(int threads, String directory, String name) {
    return this;
  }

  /** TLC only prints this estimate of a collision's chance, and the command drops that message. */
  @Override
  public long checkFPs() {
    return Long.MAX_VALUE;
  }

  @Override
  public void beginChkpt() {
    throw noCheckpoints();
  }

  @Override
  public void beginChkpt(String file) {
    throw noCheckpoints();
  }

  @Override
  public void commitChkpt() {
    throw noCheckpoints();
  }

  @Override
  public void commitChkpt(String file) {
    throw noCheckpoints();
  }

  @Override
  public void recover(TLCTrace trace) {
    throw noCheckpoints();
  }

  @Override
  public void recover(String file) {
    throw noCheckpoints();
  }

  @Override
  public void recoverFP(long fingerprint) {
    throw noCheckpoints();
  }

  private static UnsupportedOperationException noCheckpoints() {
    return new UnsupportedOperationException("checkpoints are turned off");
  }

  private static int slot() {
    return (IdThread.GetId(0) + 1) * SLOT_STRIDE;
  }

  private Stripe stripe(long fingerprint) {
    return stripes[(int) (mix(fingerprint) >>> Long.SIZE - STRIPE_BITS)];
  }

  /** Fingerprints are linear in the state's bytes, so similar states would cluster. */
  private static long mix(long fingerprint) {
    return (fingerprint ^ fingerprint >>> 32) * 0x9E3779B97F4A7C15L;
  }
}
