/*
 * Mouse: the interpreter
 * Instructor: Prof. Octavia Fernwhistle
 * Student(s) Name(s):
 */

import scala.collection.mutable.ArrayBuffer
import scala.io.StdIn

class MouseInterpreter(private var parseTree: Node) {

  private var stack: List[Int] = Nil
  private val names = new ArrayBuffer[String] // a variable's address is its place here
  private val memory = new ArrayBuffer[Int]
  private var loops = 0
  private var breaking = false

  private def fail(message: String): Nothing =
    throw new Exception("Interpreter Error: " + message)

  private def push(value: Int): Unit = {
    stack = value :: stack
  }

  private def pop(): Int = {
    if (stack.isEmpty)
      fail("the stack is empty!")
    val top = stack.head
    stack = stack.tail
    top
  }

  private def popAddress(): Int = {
    val address = pop()
    if (address < 0 || address >= memory.length)
      fail(address.toString + " is not the address of a variable!")
    address
  }

  private def addressOf(name: String): Int = {
    if (!names.contains(name)) {
      names += name
      memory += 0
    }
    names.indexOf(name)
  }

  private def calculate(operation: (Int, Int) => Int): Unit = {
    val b = pop()
    val a = pop()
    push(operation(a, b))
  }

  def run(): Unit = runLines(parseTree)

  private def runLines(block: Node): Unit = {
    for (line <- block.getBranches())
      if (!breaking && line.lexeme.token == null) {
        val content = line.getBranches()(0)
        if (content.lexeme.token != Token.COMMENT)
          runStatement(content.getBranches()(0))
      }
  }

  private def runStatement(node: Node): Unit = {
    if (node.lexeme.token != null)
      runSimple(node.lexeme)
    else if (node.lexeme.label == "if") {
      if (pop() > 0)
        runLines(node)
    } else {
      loops += 1
      while (!breaking)
        runLines(node)
      breaking = false
      loops -= 1
    }
  }

  private def runSimple(lexeme: Lexeme): Unit = lexeme.token match {
    case Token.STRING         => print(lexeme.label)
    case Token.IDENTIFIER     => push(addressOf(lexeme.label))
    case Token.LITERAL        => push(BigInt(lexeme.label).toInt)
    case Token.DOT            => push(memory(popAddress()))
    case Token.INPUT          => push(StdIn.readInt())
    case Token.ADDITION       => calculate((a, b) => a + b)
    case Token.SUBTRACTION    => calculate((a, b) => a - b)
    case Token.MULTIPLICATION => calculate((a, b) => a * b)
    case Token.DIVISION       => calculate((a, b) => a / b)
    case Token.MODULUS        => calculate((a, b) => a % b)
    case Token.BREAK =>
      if (loops == 0)
        fail("^ is outside a loop!")
      breaking = pop() != 0
    // TODO: output, assignment and the six comparisons
    case _ => fail("cannot run " + lexeme + "!")
  }
}

object MouseInterpreter {
  def main(args: Array[String]): Unit = {
    if (args.length != 1) {
      println("Usage: MouseInterpreter FILE")
      System.exit(1)
    }
    new MouseInterpreter(new SyntaxAnalyzer(args(0)).parse()).run()
  }
}
