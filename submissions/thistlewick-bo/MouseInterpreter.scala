// Author: Bo Thistlewick

import scala.collection.mutable
import scala.io.StdIn
import scala.util.control.Breaks.{break, breakable}
import Token.*

class MouseInterpreter(parseTree: Node):
  private val stack = mutable.Stack[Int]()
  private val addresses = mutable.Map[String, Int]()
  private val cells = mutable.ArrayBuffer[Int]()

  def run(): Unit = execute(parseTree)

  private def binary(f: (Int, Int) => Int): Unit =
    val b = stack.pop()
    stack.push(f(stack.pop(), b))

  private def relation(f: (Int, Int) => Boolean): Unit = binary((a, b) => if f(a, b) then 1 else 0)

  private def execute(node: Node): Unit =
    val label = node.lexeme.label
    def body(): Unit = node.getBranches().foreach(execute)
    node.lexeme.token match
      case null if label == "if"    => if stack.pop() > 0 then body()
      case null if label == "while" => breakable(while true do body())
      case null                     => body()
      case BREAK                    => if stack.pop() != 0 then break()
      case INPUT                    => stack.push(StdIn.readInt())
      case OUTPUT                   => print(stack.pop())
      case STRING                   => print(label)
      case LITERAL                  => stack.push(BigInt(label).toInt)
      case IDENTIFIER               => stack.push(addresses.getOrElseUpdate(label, (cells += 0).length - 1))
      case DOT                      => stack.push(cells(stack.pop()))
      case ASSIGNMENT =>
        val value = stack.pop()
        cells(stack.pop()) = value
      case ADDITION       => binary(_ + _)
      case SUBTRACTION    => binary(_ - _)
      case MULTIPLICATION => binary(_ * _)
      case DIVISION       => binary(_ / _)
      case MODULUS        => binary(_ % _)
      case LESS           => relation(_ < _)
      case LESS_EQUAL     => relation(_ <= _)
      case GREATER        => relation(_ > _)
      case GREATER_EQUAL  => relation(_ >= _)
      case EQUAL          => relation(_ == _)
      case DIFFERENT      => relation(_ != _)
      case _              => () // comments, brackets and the end mark do nothing

@main def runMouse(path: String): Unit = MouseInterpreter(SyntaxAnalyzer(path).parse).run()
