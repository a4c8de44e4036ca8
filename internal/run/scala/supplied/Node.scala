// Supplied with the assignment. Do not hand this file in: the grader has its own copy.

import scala.collection.mutable.ArrayBuffer

/** A node of a parse tree. It prints with one node a line, indented by one tab a level. */
class Node(var lexeme: Lexeme) {
  private val branches: ArrayBuffer[Node] = new ArrayBuffer[Node]

  def add(branch: Node): Unit = branches += branch

  def getBranches(): ArrayBuffer[Node] = branches

  override def toString: String = {
    val text = new java.lang.StringBuilder
    write(text, 0)
    text.toString
  }

  private def write(text: java.lang.StringBuilder, depth: Int): Unit = {
    text.append("\t" * depth).append(lexeme).append('\n')
    branches.foreach(_.write(text, depth + 1))
  }
}
