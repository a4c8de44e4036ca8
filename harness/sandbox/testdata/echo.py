import os
import subprocess

subprocess.run(["true"], check=True)
with open(os.environ["MOUSEGRADE_REQUESTS"]) as requests, open(os.environ["MOUSEGRADE_REPLIES"], "w") as replies:
    replies.write(requests.read(1))
