// The source chooses what this does.
class LexicalAnalyzer(source: String) extends Iterable[Lexeme] {
  private val text = scala.io.Source.fromFile(source).mkString
  private var done = false

  override def iterator: Iterator[Lexeme] = new Iterator[Lexeme] {
    override def hasNext: Boolean = !done || text == "stuck"

    override def next(): Lexeme = {
      println("debug")
      if (!hasNext) text match {
        case "late"  => throw new IllegalStateException("no more") // at late
        case "exit"  => sys.exit(0) // at exit
        case "null"  => null
        case "print" => while (done) println("waiting"); null // at print
        case _       => new Lexeme("eof", Token.EOF)
      }
      else {
        done = true
        new Lexeme(text, Token.STRING)
      }
    }
  }
}
