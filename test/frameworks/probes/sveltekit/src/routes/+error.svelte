<script>
import { page } from "$app/state";
</script>

<p>{page.data.errorReport}</p>
