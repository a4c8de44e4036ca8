/** Lets a file that mentions the interpreter compile without it. */
class MouseInterpreter(parseTree: Node) {
  def run(): Unit = throw new NoSuchMethodError("MouseInterpreter.run, which belongs to another stage")
}
