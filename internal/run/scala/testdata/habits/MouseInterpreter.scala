// The root's label chooses what this does. A comment "at NAME" marks the line that a fault must name.
import scala.collection.mutable.ArrayBuffer
import scala.io.StdIn
import scala.util.Try
import scala.util.control.Breaks.{break, breakable}

object Shared {
  var count = 0
  lazy val seen = new ArrayBuffer[Int]
}

object Faulty {
  val value: Int = "x".toInt // at initializer
}

class Own(message: String) extends Error(message)

class MouseInterpreter(tree: Node) {
  private var turns = 0

  private def busy(): Unit = {
    var i = 0
    while (i < 7) i += 1
  }

  private def down(n: Int): Int = 1 + down(n + 1) // at recursion

  private def sum(n: Int): Int = if (n == 0) 0 else n + sum(n - 1)

  private def stubborn(): Unit = try stubborn() catch { case _: Throwable => stubborn() } // at stubborn

  private def again(): Unit = {
    turns += 1 // at tail
    again()
  }

  def run(): Unit = tree.lexeme.label match {
    case "state" =>
      Shared.count += 1
      Shared.seen += 1
      print(s"${Shared.count} ${Shared.seen.length} ${new java.io.File("left").createNewFile()}")
    case "streams" =>
      Console.err.print("no")
      System.out.print("é")
      printf("%.1f", 0.5)
      println(StdIn.readInt() + new java.util.Scanner(System.in).nextInt() + new java.util.Scanner(System.in).nextInt())
      System.out.close()
      System.setOut(null)
    case "property" =>
      print(System.getProperty("left"))
      System.setProperty("left", "behind")
    case "thread" =>
      print(Thread.activeCount())
      new Thread(() => Thread.sleep(100000)).start()
    case "identity"    => throw new Own(s"${new Object} ${new java.io.File("x").getAbsoluteFile.getParent}") // at identity
    case "lambda"      => print((x: Int) => x)
    case "error"       => print("so far"); throw new Own("bad") // at error
    case "library"     => List.empty[Int].head // at library
    case "input"       => StdIn.readInt() // at input
    case "initializer" => print(Faulty.value)
    case "exit0"       => print("a"); try System.exit(0) catch { case _: Throwable => print("b") }
    case "exit1"       => Try(sys.exit(1)) // at exit1
    case "halt"        => Runtime.getRuntime.halt(3) // at halt
    case "deep"        => print(sum(5000))
    case "recursion"   => down(0)
    case "stubborn"    => stubborn()
    case "cycle"       => val b = new ArrayBuffer[Any]; b += b; b.hashCode
    case "memory"      => print(new Array[Long](1 << 28).length)
    case "flood"       => while (true) println("again")
    case "tail"        => again()
    case "loop" =>
      for (_ <- 1 to 3)
        while (turns >= 0) { // at loop
          busy()
          var i = 0
          while (i < 3) i += 1
        }
    case "closure" => Iterator.continually(1).foreach(_ => busy()) // at closure
    case "string" =>
      var text = ""
      while (turns == 0) text += 'c' // at string
    case "nodes" =>
      while (turns == 0) tree.add(new Node(new Lexeme("line"))) // at nodes
    case "catch" =>
      while (turns == 0) try throw new Exception("again") catch { case _: Throwable => busy() } // at catch
    case "try" =>
      while (turns == 0) Try("x".toInt) // at try
    case "breakable" =>
      while (turns == 0) breakable { busy(); break() } // at breakable
    case "debug" =>
      while (turns == 0) Console.err.println("turn " + turns) // at debug
    case "started"   => print(java.lang.management.ManagementFactory.getRuntimeMXBean.getStartTime)
    case "read"      => print(Try(new java.io.FileInputStream(StdIn.readLine()).read()).isSuccess)
    case "unmetered" => Iterator.from(0, 0).exists(Set(1))
    case _           => print("fine")
  }
}
