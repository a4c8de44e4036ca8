package mousegrade

import java.lang.reflect.Method
import java.util.{ArrayList, HashMap}

/** A lexeme or a node, free of the student's classes. */
final class Item(val label: String, val token: String, val depth: Int)

/** Converts to and from Token and Lexeme. It uses reflection, since they may be the student's own. */
final class Lexemes(classes: Classes) {
  private final val Wanted = "class Lexeme(var label: String, var token: Token.Value = null)"

  private[this] val maker: Maker = new Maker(classes, "Lexeme", classOf[String], 2, Wanted)
  private[this] val label: Method = Members.need(maker.made, "label getLabel", 0, Wanted)
  private[this] val token: Method = Members.need(maker.made, "token getToken", 0, Wanted)

  private[this] var tokens: AnyRef = null // the Token object that the maps are of
  private[this] val byName: HashMap[String, AnyRef] = new HashMap[String, AnyRef]
  private[this] val names: HashMap[AnyRef, String] = new HashMap[AnyRef, String]

  def kind: Class[_] = maker.made

  /** The members of an Enumeration and the cases of an enum are both fields of the object. */
  def refresh(): Unit = {
    val current = classes.module("Token")
    if (current != null && (current ne tokens)) {
      byName.clear()
      names.clear()
      val fields = current.getClass.getDeclaredFields
      var i = 0
      while (i < fields.length) {
        val name = fields(i).getName
        if (name.indexOf('$') < 0 && name == name.toUpperCase) {
          fields(i).setAccessible(true)
          byName.put(name, fields(i).get(current))
          names.putIfAbsent(byName.get(name), name)
        }
        i += 1
      }
      tokens = current
    }
  }

  def make(text: String, name: String): AnyRef = maker(text, if (name.isEmpty) null else tokenCalled(name))

  private def tokenCalled(name: String): AnyRef = {
    val found = if (byName.containsKey(name)) byName.get(name) else classes.module("Token$" + name)
    if (found != null) found else Faults.misfit("there is no Token." + name, "object Token with the assignment's tokens")
  }

  def read(lexeme: AnyRef, depth: Int): Item =
    if (lexeme == null) new Item("null", "", depth)
    else {
      val value = token.invoke(lexeme)
      val name = if (value == null) "" else if (names.containsKey(value)) names.get(value) else value.toString
      new Item(Faults.steady(String.valueOf(label.invoke(lexeme))), name, depth)
    }
}

/** Converts to and from Node, likewise. */
final class Trees(classes: Classes, lexemes: Lexemes) {
  private final val Wanted = "class Node(var lexeme: Lexeme) with add(branch: Node) and getBranches()"
  private final val MaxDepth = 10000

  private[this] val maker: Maker = new Maker(classes, "Node", lexemes.kind, 1, Wanted)
  private[this] val lexeme: Method = Members.need(maker.made, "lexeme getLexeme", 0, Wanted)
  private[this] val add: Method = Members.need(maker.made, "add", 1, Wanted)
  private[this] val branches: Method = Members.need(maker.made, "getBranches branches", 0, Wanted)

  def kind: Class[_] = maker.made

  def make(flat: ArrayList[Message]): AnyRef = {
    val path = new Array[AnyRef](flat.size + 1) // from the root to the latest node
    var i = 0
    while (i < flat.size) {
      val entry = flat.get(i)
      val depth = entry.number("depth").toInt
      path(depth) = maker(lexemes.make(entry.text("label"), entry.text("token")), null)
      if (depth > 0) add.invoke(path(depth - 1), path(depth))
      i += 1
    }
    path(0)
  }

  /** The limits also end a tree that contains itself. */
  def read(node: AnyRef, depth: Int, most: Long, into: ArrayList[Item]): Unit = {
    if (into.size >= most) Meter.stop(new Fault("output", "the tree has more than " + most + " nodes"))
    if (depth > MaxDepth) Meter.stop(new Fault("output", "the tree is more than " + MaxDepth + " levels deep"))
    into.add(lexemes.read(if (node == null) null else lexeme.invoke(node), depth))
    if (node != null) branches.invoke(node) match {
      case children: IterableOnce[_] =>
        val each = children.iterator
        while (each.hasNext) read(each.next().asInstanceOf[AnyRef], depth + 1, most, into)
      case _ => Faults.misfit("getBranches gave no Scala collection", Wanted)
    }
  }
}
