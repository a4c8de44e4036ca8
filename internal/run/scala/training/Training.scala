// Compiling and running this once shows the JVM which classes are worth archiving.
// It uses what solutions commonly use, in syntax that both versions of Scala accept.

import scala.collection.mutable
import scala.io.{Source, StdIn}
import scala.util.control.Breaks.{break, breakable}
import scala.util.{Try, Using}

class LexicalAnalyzer(private var source: String) extends Iterable[Lexeme] {
  private var input: String = Using.resource(Source.fromFile(source))(_.mkString)
  for (line <- Source.fromFile(source).getLines()) input += line.trim + "\n"

  override def iterator: Iterator[Lexeme] = new Iterator[Lexeme] {
    override def hasNext: Boolean = {
      input = input.dropWhile(_.isWhitespace)
      input.nonEmpty
    }

    override def next(): Lexeme =
      if (!hasNext) new Lexeme("eof", Token.EOF)
      else {
        val word = input.takeWhile(c => !LexicalAnalyzer.Blanks.contains(c))
        input = input.substring(word.length)
        word(0) match {
          case '#'                                       => throw new Exception(s"unknown symbol $word")
          case c if c.isDigit && word.matches("[0-9]+")  => new Lexeme(word, Token.LITERAL)
          case c if ('a' to 'z').contains(c) || c == '_' => new Lexeme(word, Token.IDENTIFIER)
          case _                                         => new Lexeme(word, LexicalAnalyzer.Symbols.getOrElse(word, Token.STRING))
        }
      }
  }
}

object LexicalAnalyzer {
  val Blanks: Set[Char] = (mutable.ListBuffer(' ') ++= "\t\r\n\f".toList).toList.toSet
  val Symbols: Map[String, Token.Value] =
    Map("$$" -> Token.EO_PRG, "?" -> Token.INPUT, "!" -> Token.OUTPUT, "+" -> Token.ADDITION, "^" -> Token.BREAK)
}

class SyntaxAnalyzer(source: String) {
  private val lexemes: Iterator[Lexeme] = new LexicalAnalyzer(source).iterator
  private var ahead: Option[Lexeme] = None

  def parse(): Node = {
    val node = new Node(new Lexeme("mouse"))
    while (!ahead.exists(lexeme => List(Token.EO_PRG).contains(lexeme.token))) {
      ahead = Some(lexemes.next())
      node.add(new Node(ahead.get))
    }
    println(node)
    node
  }
}

class MouseInterpreter(parseTree: Node) {
  private case class Cell(name: String, value: Int)
  private val stack: mutable.Stack[Int] = mutable.Stack[Int]()
  private val cells: mutable.Map[String, Cell] = mutable.Map[String, Cell]()

  private def binary(f: (Int, Int) => Int): Unit = stack.push(f(stack.pop(), stack.pop()))

  def run(): Unit = breakable {
    for ((node, i) <- parseTree.getBranches().zipWithIndex) node.lexeme.token match {
      case Token.INPUT      => stack.push(StdIn.readInt())
      case Token.LITERAL    => stack.push(Try(node.lexeme.label.toInt).getOrElse(BigInt(i).toInt))
      case Token.IDENTIFIER => cells(node.lexeme.label) = Cell(node.lexeme.label, i)
      case Token.ADDITION   => binary(_ + _)
      case Token.OUTPUT     => print(stack.pop())
      case Token.BREAK      => break()
      case _                => System.exit(1)
    }
  }
}

object MouseInterpreter {
  def main(args: Array[String]): Unit =
    try new MouseInterpreter(new SyntaxAnalyzer(args(0)).parse()).run()
    catch { case e: Exception => println(e.getMessage) }
}
