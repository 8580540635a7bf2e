// A teacher imports the gradebook file on Moodle's page, by the steps in the manual.

import assert from "node:assert/strict";
import { assign, COURSE, setScore } from "./lti.mjs";

export async function checkGradebookFile({ moodle, tool, course, users, visit, photograph, check }) {
  const importFile = async (csv) => {
    const [idHeader, , ...titles] = csv.split("\r\n")[0].split(",");
    const page = await visit("teacher", `/grade/import/csv/index.php?id=${course}`);
    await page.getByRole("button", { name: "Choose a file" }).click();
    await page.getByText("Upload a file").click();
    await page
      .locator("[name=repo_upload_file]")
      .setInputFiles({ name: "scores.csv", mimeType: "text/csv", buffer: Buffer.from(csv) });
    await page.getByRole("button", { name: "Upload this file" }).click();
    await page.getByRole("link", { name: "scores.csv" }).waitFor();
    await page.getByRole("button", { name: "Upload grades" }).click();
    await page.locator("#id_mapfrom").selectOption({ label: idHeader });
    await page.locator("#id_mapto").selectOption({ label: idHeader });
    for (const [at, title] of titles.entries())
      await page.locator(`#id_mapping_${at + 2}`).selectOption({ label: title });
    await photograph(page, "gradebook-import");
    await page.getByRole("button", { name: "Upload grades" }).click();
    await page.getByText("Grade import success").waitFor();
    return moodle.call("read_gradebook", course);
  };

  await check("The gradebook file gives each student their own score, and changes nothing else", async () => {
    await assign(tool, "Offline", 20);
    await setScore(tool, "offline", users.ann, 17.5);
    await setScore(tool, "offline", "S300", 3);
    await moodle.call("add_grade_item", course, "Offline", 20);
    await moodle.call("set_grade", course, "Offline", users.bo, 9);
    const before = await moodle.call("read_gradebook", course);
    const { csv } = await tool.api(`${COURSE}/gradebook?format=moodle`);
    assert.equal(csv.split("\r\n")[0], "User ID,Full name,Offline");
    const after = await importFile(csv);
    assert.deepEqual(after, {
      ...before,
      total: after.total,
      Offline: { maximum: 20, grades: { ann: 17.5, bo: 9, cy: 3 } },
    });
  });

  await check("The file of a course that is not connected is matched by ID number", async () => {
    const other = "/api/courses/apart";
    await tool.api("/api/courses", { name: "apart" });
    await tool.api(`${other}/roster`, { csv: "id,name\nS300,Cy Example" });
    await tool.api(`${other}/assignments`, { file: "{id: quiz, title: Quiz, questions: [{id: Sums, points: 5}]}" });
    await tool.api(`${other}/assignments/quiz/marks`, { student: "S300", points: 4, reason: "By hand" });
    await moodle.call("add_grade_item", course, "Quiz", 5);
    const { Quiz } = await importFile((await tool.api(`${other}/gradebook?format=moodle`)).csv);
    assert.deepEqual(Quiz, { maximum: 5, grades: { cy: 4 } });
  });
}
