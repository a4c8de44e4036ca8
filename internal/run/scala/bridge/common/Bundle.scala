package mousegrade

import java.io.{ByteArrayInputStream, ByteArrayOutputStream, DataInputStream, DataOutputStream}
import java.util.TreeMap

/** A class file. It is `own` if the student wrote it, and then it is metered. */
final class Compiled(val own: Boolean, val bytes: Array[Byte])

/** The classes of one stage by internal name, as they go from the compiler to a worker. */
object Bundle {
  private final val Version = 1

  /** Equal classes give equal bytes, so the grader can use their digest as a key. */
  def write(classes: TreeMap[String, Compiled]): Array[Byte] = {
    val bytes = new ByteArrayOutputStream
    val out = new DataOutputStream(bytes)
    out.writeInt(Version)
    classes.forEach { (name: String, compiled: Compiled) =>
      out.writeUTF(name)
      out.writeBoolean(compiled.own)
      out.writeInt(compiled.bytes.length)
      out.write(compiled.bytes)
    }
    bytes.toByteArray
  }

  def read(bytes: Array[Byte]): TreeMap[String, Compiled] = {
    val classes = new TreeMap[String, Compiled]
    val in = new DataInputStream(new ByteArrayInputStream(bytes))
    if (in.readInt() != Version) throw new IllegalArgumentException("unknown version of a bundle")
    while (in.available > 0)
      classes.put(in.readUTF(), new Compiled(in.readBoolean(), in.readNBytes(in.readInt())))
    classes
  }
}
