// Tells the LMS that registration is over, which closes this frame.
"use strict";
document.getElementById("done").addEventListener("click", () => {
  (window.opener ?? window.parent).postMessage({ subject: "org.imsglobal.lti.close" }, "*");
});
