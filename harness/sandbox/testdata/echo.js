const fs = require("fs");

const request = Buffer.alloc(1);
fs.readSync(fs.openSync(process.env.MOUSEGRADE_REQUESTS, "r"), request);
fs.writeFileSync(process.env.MOUSEGRADE_REPLIES, request);
