/** Lets a file that mentions the parser compile without it. */
class SyntaxAnalyzer(source: String) {
  def parse(): Node = throw new NoSuchMethodError("SyntaxAnalyzer.parse, which belongs to another stage")
}
