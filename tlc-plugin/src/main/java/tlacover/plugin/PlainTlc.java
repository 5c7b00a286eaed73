package tlacover.plugin;

import tlc2.TLC;

/**
 * TLC as it comes, but listening on nothing: the yardstick of the benchmark. TLC's jar must be
 * first on the class path, so that its own FastTool is used.
 */
public final class PlainTlc {
  private PlainTlc() {}

  public static void main(String[] args) throws Exception {
    TlcLine.disableRemoteAccess();
    TLC.main(args);
  }
}
