package mousegrade

import java.lang.reflect.{Field, Modifier}
import java.util.{ArrayList, HashMap}

/** Gives each case fresh static state without loading the student's classes again.
  *
  * The instrumenter turns a class's initializer into the method `Ensure`, which runs it
  * on the first use in a case and reports here. Clearing the fields undoes that.
  */
object Statics {
  final val Ensure = "mousegrade$ensure"

  private[this] val used: ArrayList[Class[_]] = new ArrayList[Class[_]]
  private[this] val fields: HashMap[Class[_], Array[Field]] = new HashMap[Class[_], Array[Field]]
  private[this] var tainted: Boolean = false

  def initialized(owner: Class[_]): Unit = used.add(owner)

  /** Instrumented code calls this before it touches state of the JVM that cannot be reset. */
  def taint(): Unit = tainted = true

  /** Reports whether the JVM is as good as new. */
  def reset(): Boolean = {
    while (!used.isEmpty) clear(used.remove(used.size - 1))
    scala.util.Random.setSeed(0L)
    !tainted
  }

  private def clear(owner: Class[_]): Unit = {
    if (!fields.containsKey(owner)) fields.put(owner, owner.getDeclaredFields)
    val all = fields.get(owner)
    var i = 0
    while (i < all.length) {
      val field = all(i)
      if ((field.getModifiers & (Modifier.STATIC | Modifier.FINAL)) == Modifier.STATIC) {
        field.setAccessible(true)
        field.set(null, zero(field.getType))
      }
      i += 1
    }
  }

  def zero(kind: Class[_]): AnyRef =
    if (kind.isPrimitive) java.lang.reflect.Array.get(java.lang.reflect.Array.newInstance(kind, 1), 0) else null
}
