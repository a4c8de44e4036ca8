package mousegrade

import scala.collection.mutable
import scala.jdk.CollectionConverters._
import scala.tools.asm.Opcodes.{ACC_PRIVATE, ACC_STATIC}
import scala.tools.asm.tree._
import scala.tools.asm.{ClassReader, Handle, Type}

/** A class that a stage needs. `supplied` holds the class file of one of ours. */
final case class Linked(node: ClassNode, supplied: Option[Array[Byte]])

/** Keeps just the code that a stage can reach. What is left out cannot affect the
  * stage, so its results outlast an edit to a `main` method or to another stage.
  */
final class Linker(compiled: Seq[Array[Byte]], stage: String) {
  private val own: Map[String, ClassNode] = compiled.map(Linker.read).map(node => node.name -> node).toMap
  private val reached = mutable.Map.empty[String, Linked]
  private val called = mutable.Set.empty[String]
  private val live = mutable.Set.empty[MethodNode]

  def link(): Seq[Linked] = {
    for (name <- List(stage, "Token", "Lexeme", "Node")) {
      reach(name)
      reach(name + "$")
    }
    own.keys.filter(_.startsWith("Token$")).foreach(reach) // tokens that are case objects
    var found = pending
    while (found.nonEmpty) {
      live ++= found
      found.foreach(follow)
      found = pending
    }
    for (linked <- reached.values if linked.supplied.isEmpty) linked.node.methods.removeIf(method => !live(method))
    reached.values.toList
  }

  private def pending: List[MethodNode] =
    reached.values.toList.flatMap(_.node.methods.asScala).filter(method => !live(method) && callable(method))

  /** The library and the bridge can call any public instance method, but never `main`. */
  private def callable(method: MethodNode): Boolean =
    called(method.name) || method.name.startsWith("<") || (method.access & (ACC_STATIC | ACC_PRIVATE)) == 0 && method.name != "main"

  private def find(name: String): Option[Linked] = {
    val standsIn = stage == "SyntaxAnalyzer" && name == "LexicalAnalyzer"
    if (own.contains(name) && !standsIn) Some(Linked(own(name), None))
    else if (name == stage) None
    else Linker.ours(name)
  }

  private def reach(name: String): Unit =
    if (name != null && !reached.contains(name)) for (linked <- find(name)) {
      val node = linked.node
      reached(name) = linked
      (node.superName :: node.outerClass :: node.interfaces.asScala.toList).foreach(reach)
      node.innerClasses.forEach(inner => if (inner.name == name) reach(inner.outerName))
      node.fields.forEach(field => mention(Type.getType(field.desc)))
    }

  private def follow(method: MethodNode): Unit = {
    mention(Type.getType(method.desc))
    method.exceptions.forEach(reach(_))
    method.tryCatchBlocks.forEach(block => reach(block.`type`))
    method.instructions.toArray.foreach {
      case i: MethodInsnNode         => use(i.owner, i.name, i.desc)
      case i: FieldInsnNode          => use(i.owner, i.name, i.desc)
      case i: TypeInsnNode           => mention(Type.getObjectType(i.desc))
      case i: MultiANewArrayInsnNode => mention(Type.getType(i.desc))
      case i: LdcInsnNode            => mention(i.cst)
      case i: InvokeDynamicInsnNode  => (Type.getType(i.desc) +: i.bsmArgs).foreach(mention)
      case _                         =>
    }
  }

  private def use(owner: String, name: String, descriptor: String): Unit = {
    called += name
    mention(Type.getObjectType(owner))
    mention(Type.getType(descriptor))
  }

  private def mention(constant: Any): Unit = constant match {
    case handle: Handle                      => use(handle.getOwner, handle.getName, handle.getDesc)
    case t: Type if t.getSort == Type.OBJECT => reach(t.getInternalName)
    case t: Type if t.getSort == Type.ARRAY  => mention(t.getElementType)
    case t: Type if t.getSort == Type.METHOD => (t.getReturnType +: t.getArgumentTypes).foreach(mention)
    case _                                   =>
  }
}

object Linker {
  private val course: Set[String] = Set("Token", "Lexeme", "Node", "LexicalAnalyzer", "SyntaxAnalyzer", "MouseInterpreter")
  private val loaded: mutable.Map[String, Linked] = mutable.Map.empty

  /** One of our course classes, or a class that the compiler made for it, such as a closure's. */
  private def ours(name: String): Option[Linked] =
    if (!course(name.takeWhile(_ != '$'))) None
    else loaded.get(name).orElse(Option(getClass.getResourceAsStream("/" + name + ".class")).map { stream =>
      val bytes = scala.util.Using.resource(stream)(_.readAllBytes())
      loaded.getOrElseUpdate(name, Linked(read(bytes), Some(bytes)))
    })

  private def read(bytes: Array[Byte]): ClassNode = {
    val node = new ClassNode
    new ClassReader(bytes).accept(node, ClassReader.EXPAND_FRAMES)
    // Only compilers read these.
    node.attrs = null
    node.visibleAnnotations = null
    node
  }
}
