// The first lexeme's label chooses what this does.
class SyntaxAnalyzer(source: String) {
  private val lexemes = new LexicalAnalyzer(source).iterator

  def parse: Node = {
    val root = new Node(lexemes.next())
    root.lexeme.label match {
      case "lazy"   => ()
      case "cycle"  => root.add(root)
      case "hole"   => root.add(null)
      case "none"   => return null
      case "beyond" => for (_ <- 1 to 2) root.add(new Node(lexemes.next())) // at beyond
      case _        => while (lexemes.hasNext) root.add(new Node(lexemes.next()))
    }
    root
  }
}
