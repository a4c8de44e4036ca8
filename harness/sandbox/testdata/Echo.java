import java.io.FileInputStream;
import java.io.FileOutputStream;

class Echo {
    public static void main(String[] args) throws Exception {
        FileInputStream requests = new FileInputStream(System.getenv("MOUSEGRADE_REQUESTS"));
        new FileOutputStream(System.getenv("MOUSEGRADE_REPLIES")).write(requests.read());
    }
}
