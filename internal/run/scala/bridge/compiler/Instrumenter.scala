package mousegrade

import java.util.TreeMap
import scala.jdk.CollectionConverters._
import scala.tools.asm.Opcodes._
import scala.tools.asm.tree._
import scala.tools.asm.{ClassWriter, Label, Type}

/** Rewrites the student's classes to report to `Meter` and `Statics`. */
object Instrumenter {
  private final val Ready = "mousegrade$ready"
  private final val Initialize = "mousegrade$initialize"

  def instrument(classes: Seq[Linked]): TreeMap[String, Compiled] = {
    val stateful = classes.collect { case Linked(node, None) if hasState(node) => node.name }.toSet
    val bundle = new TreeMap[String, Compiled]
    for (Linked(node, supplied) <- classes)
      bundle.put(node.name, new Compiled(supplied.isEmpty, supplied.getOrElse(rewrite(node, stateful))))
    bundle
  }

  private def hasState(node: ClassNode): Boolean = (node.access & ACC_INTERFACE) == 0 && node.fields.asScala.exists(isState)

  private def isState(field: FieldNode): Boolean = (field.access & ACC_STATIC) != 0 && field.value == null

  private def rewrite(node: ClassNode, stateful: Set[String]): Array[Byte] = {
    node.methods.forEach(method => if (method.instructions.size > 0) new MethodRewriter(node, method, stateful).rewrite())
    if (stateful(node.name)) makeResettable(node)
    val writer = new ClassWriter(ClassWriter.COMPUTE_MAXS)
    node.accept(writer)
    writer.toByteArray
  }

  private def makeResettable(node: ClassNode): Unit = {
    node.fields.forEach(field => if (isState(field)) field.access &= ~ACC_FINAL)
    node.visitField(ACC_PRIVATE | ACC_STATIC | ACC_SYNTHETIC, Ready, "Z", null, null)
    val initializer = node.methods.asScala.find(_.name == "<clinit>")
    initializer.foreach(_.name = Initialize)

    val ensure = node.visitMethod(ACC_PUBLIC | ACC_STATIC | ACC_SYNTHETIC, Statics.Ensure, "()V", null, null)
    val done = new Label
    ensure.visitFieldInsn(GETSTATIC, node.name, Ready, "Z")
    ensure.visitJumpInsn(IFNE, done)
    ensure.visitInsn(ICONST_1)
    ensure.visitFieldInsn(PUTSTATIC, node.name, Ready, "Z")
    ensure.visitLdcInsn(Type.getObjectType(node.name))
    ensure.visitMethodInsn(INVOKESTATIC, "mousegrade/Statics", "initialized", "(Ljava/lang/Class;)V", false)
    if (initializer.nonEmpty) ensure.visitMethodInsn(INVOKESTATIC, node.name, Initialize, "()V", false)
    ensure.visitLabel(done)
    ensure.visitFrame(F_NEW, 0, Array.empty[AnyRef], 0, Array.empty[AnyRef])
    ensure.visitInsn(RETURN)
  }
}

/** Adds calls and one local, and no branch, so the compiler's stack map needs just that local added. */
private final class MethodRewriter(owner: ClassNode, method: MethodNode, stateful: Set[String]) {
  private val code: InsnList = method.instructions
  private val original: Array[AbstractInsnNode] = code.toArray
  private val frame: Int = method.maxLocals // the local that holds this call's depth

  private val labels: Map[AbstractInsnNode, Int] = original.zipWithIndex.filter(_._1.isInstanceOf[LabelNode]).toMap

  /** The source line that is in force at each instruction. */
  private val lines: Array[Int] = original.scanLeft(0) {
    case (_, mark: LineNumberNode) => mark.line
    case (line, _)                 => line
  }

  def rewrite(): Unit = {
    for (i <- original.indices) original(i) match {
      case call: MethodInsnNode  => redirect(call, lines(i))
      case access: FieldInsnNode => prepare(access)
      case _                     =>
    }
    if (!isAccessor) meter()
  }

  /** Scala reads and writes fields through methods, which are no work worth counting. */
  private def isAccessor: Boolean =
    owner.fields.asScala.exists(_.name == method.name.stripSuffix("_$eq")) &&
      !original.exists(i => i.isInstanceOf[MethodInsnNode] || i.isInstanceOf[FrameNode])

  private def meter(): Unit = {
    code.insert(list(place(lines.find(_ > 0).getOrElse(0)) :+ toMeter("enter", "(Ljava/lang/String;I)I") :+ new VarInsnNode(ISTORE, frame)))
    for (handler <- method.tryCatchBlocks.asScala.map(_.handler).distinct)
      code.insertBefore(original(firstReal(labels(handler))), list(List(depth, toMeter("caught", "(I)V"))))
    for (i <- original.indices) original(i) match {
      case map: FrameNode => addLocal(map)
      case exit if IRETURN <= exit.getOpcode && exit.getOpcode <= RETURN =>
        code.insertBefore(exit, list(List(depth, toMeter("leave", "(I)V"))))
      case jump =>
        for (head <- targets(jump).map(labels).filter(_ < i).minOption)
          code.insertBefore(jump, list(depth +: place(lines(firstReal(head))) :+ toMeter("turn", "(ILjava/lang/String;I)V")))
    }
  }

  private def targets(instruction: AbstractInsnNode): List[LabelNode] = instruction match {
    case jump: JumpInsnNode           => List(jump.label)
    case switch: TableSwitchInsnNode  => switch.dflt :: switch.labels.asScala.toList
    case switch: LookupSwitchInsnNode => switch.dflt :: switch.labels.asScala.toList
    case _                            => Nil
  }

  private def firstReal(from: Int): Int = original.indexWhere(_.getOpcode >= 0, from)

  private def addLocal(map: FrameNode): Unit = {
    val slots = map.local.asScala.map(kind => if (kind == LONG || kind == DOUBLE) 2 else 1).sum
    map.local = (map.local.asScala ++ List.fill(frame - slots)(TOP) :+ INTEGER).asJava
  }

  /** An object's own methods cannot run before it is initialized, so they need no check. */
  private def prepare(access: FieldInsnNode): Unit = {
    val static = access.getOpcode == GETSTATIC || access.getOpcode == PUTSTATIC
    val within = access.owner == owner.name && owner.name.endsWith("$") && (method.access & ACC_STATIC) == 0
    if (static && stateful(access.owner) && !within)
      code.insertBefore(access, new MethodInsnNode(INVOKESTATIC, access.owner, Statics.Ensure, "()V", false))
  }

  /** `Meter.exit` throws, so the call that follows it is never made. */
  private def redirect(call: MethodInsnNode, line: Int): Unit = {
    val name = call.owner + "." + call.name
    if (MethodRewriter.exits(name)) {
      val status = new InsnNode(if (call.desc.startsWith("(I)")) DUP else ICONST_0)
      code.insertBefore(call, list(status +: place(line) :+ toMeter("exit", "(ILjava/lang/String;I)V")))
    } else if (MethodRewriter.lasting(name))
      code.insertBefore(call, new MethodInsnNode(INVOKESTATIC, "mousegrade/Statics", "taint", "()V", false))
    else if (name == "Node.<init>")
      code.insertBefore(call, list(List(new IntInsnNode(BIPUSH, MethodRewriter.NodeSteps), toMeter("charge", "(I)V"))))
  }

  private def depth: AbstractInsnNode = new VarInsnNode(ILOAD, frame)

  private def place(line: Int): List[AbstractInsnNode] =
    List(new LdcInsnNode(Option(owner.sourceFile).getOrElse("")), new LdcInsnNode(Integer.valueOf(line)))

  private def toMeter(name: String, descriptor: String): AbstractInsnNode =
    new MethodInsnNode(INVOKESTATIC, "mousegrade/Meter", name, descriptor, false)

  private def list(instructions: List[AbstractInsnNode]): InsnList = {
    val result = new InsnList
    instructions.foreach(result.add(_))
    result
  }
}

private object MethodRewriter {

  /** A parser that hangs keeps every node that it makes, and collecting those is what takes the time. */
  final val NodeSteps = 8

  val exits: Set[String] = Set("java/lang/System.exit", "java/lang/Runtime.exit", "java/lang/Runtime.halt", "scala/sys/package$.exit")

  /** Calls whose effect would outlast the case. */
  val lasting: Set[String] = Set(
    "java/lang/System.setProperty",
    "java/lang/System.setProperties",
    "java/lang/System.getProperties",
    "java/lang/System.clearProperty",
    "java/util/Locale.setDefault",
    "java/util/TimeZone.setDefault",
    "scala/sys/package$.props",
    "scala/util/Properties$.setProp",
    "scala/util/Properties$.clearProp"
  )
}
