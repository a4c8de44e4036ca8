package mousegrade

import java.lang.reflect.{Constructor, Method, Modifier}
import java.util.TreeMap

/** Loads one stage, and nothing of the others. */
final class Classes(bundle: TreeMap[String, Compiled]) extends Loader("student") {
  private def entry(name: String): Compiled = bundle.get(name.replace('.', '/'))

  def isOwn(name: String): Boolean = entry(name) != null && entry(name).own

  override protected def classFile(name: String): Array[Byte] = if (entry(name) == null) null else entry(name).bytes

  /** The bridge's copies of the course classes have no package. A case could keep state in them. */
  override protected def isShared(name: String): Boolean = name.indexOf('.') >= 0

  def need(name: String, wanted: String): Class[_] =
    if (entry(name) != null) loadClass(name) else Faults.misfit("there is no class " + name, wanted)

  /** The Scala object of that name, ready for this case, or null. */
  def module(name: String): AnyRef =
    if (entry(name + "$") == null) null
    else {
      val owner = loadClass(name + "$")
      if (isOwn(owner.getName)) owner.getMethod(Statics.Ensure).invoke(null)
      owner.getField("MODULE$").get(null)
    }
}

/** Makes instances of a class from leading arguments. Further parameters take their defaults. */
final class Maker(classes: Classes, name: String, first: Class[_], count: Int, wanted: String) {
  val made: Class[_] = classes.need(name, wanted)
  private[this] val constructor: Constructor[_] = choose()
  private[this] val types: Array[Class[_]] = constructor.getParameterTypes

  private def choose(): Constructor[_] = {
    val all = made.getConstructors
    var best: Constructor[_] = null
    var i = 0
    while (i < all.length) {
      if (fits(all(i)) && (best == null || all(i).getParameterCount < best.getParameterCount)) best = all(i)
      i += 1
    }
    if (best == null || Modifier.isAbstract(made.getModifiers)) Faults.misfit(name + " has no such constructor", wanted)
    best
  }

  private def fits(candidate: Constructor[_]): Boolean = {
    val size = candidate.getParameterCount
    size >= count && candidate.getParameterTypes()(0).isAssignableFrom(first) && (size == count || default(size - 1) != null)
  }

  private def default(index: Int): Method = {
    val companion = classes.module(name)
    if (companion == null) null else Members.method(companion.getClass, "$lessinit$greater$default$" + (index + 1), 0)
  }

  /** A null second argument is left out. */
  def apply(one: AnyRef, two: AnyRef): AnyRef = {
    val arguments = new Array[AnyRef](types.length)
    arguments(0) = one
    var i = 1
    while (i < types.length) {
      arguments(i) = if (i == 1 && two != null) two else missing(i)
      i += 1
    }
    constructor.newInstance(arguments: _*).asInstanceOf[AnyRef]
  }

  private def missing(index: Int): AnyRef = {
    val getter = if (classes.isOwn(name)) default(index) else null
    if (getter != null) getter.invoke(classes.module(name)) else Statics.zero(types(index))
  }
}

object Members {

  /** The public method with that name and number of parameters, or null. */
  def method(owner: Class[_], name: String, parameters: Int): Method = {
    val all = owner.getMethods
    var i = 0
    while (i < all.length && !(all(i).getName == name && all(i).getParameterCount == parameters)) i += 1
    if (i < all.length) all(i) else null
  }

  /** The first that the class has of the blank-separated names. */
  def need(owner: Class[_], names: String, parameters: Int, wanted: String): Method = {
    val each = names.split(" ")
    var found: Method = null
    var i = 0
    while (found == null && i < each.length) {
      found = method(owner, each(i), parameters)
      i += 1
    }
    if (found != null) found else Faults.misfit(owner.getName + " has no such public method " + each(0), wanted)
  }
}
