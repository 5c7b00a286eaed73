package tlacover.plugin;

import com.google.protobuf.ByteString;
import java.nio.ByteBuffer;
import java.util.Arrays;

/** A growing buffer of varints. Unlike protobuf's writers, it can be cut back and reused. */
final class Varints {
  private static final int MAX_VARINT_BYTES = 10;

  private byte[] bytes = new byte[256];
  private int size;

  void write(long value) {
    reserve(MAX_VARINT_BYTES);
    long rest = value;
    while ((rest & ~0x7FL) != 0) {
      bytes[size++] = (byte) (rest | 0x80);
      rest >>>= 7;
    }
    bytes[size++] = (byte) rest;
  }

  void write(Varints other) {
    reserve(other.size);
    System.arraycopy(other.bytes, 0, bytes, size, other.size);
    size += other.size;
  }

  int size() {
    return size;
  }

  void truncate(int length) {
    size = length;
  }

  /** Returns the content as a map key that is valid until the next write. */
  ByteBuffer view() {
    return ByteBuffer.wrap(bytes, 0, size);
  }

  ByteBuffer copy() {
    return ByteBuffer.wrap(Arrays.copyOf(bytes, size));
  }

  /** Returns the content and empties the buffer. */
  ByteString take() {
    ByteString content = ByteString.copyFrom(bytes, 0, size);
    size = 0;
    return content;
  }

  private void reserve(int more) {
    if (bytes.length - size < more) {
      bytes = Arrays.copyOf(bytes, 2 * (size + more));
    }
  }
}
